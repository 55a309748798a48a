// Installs dependencies when they are missing or older than the lock file, so that one command serves a fresh clone.
// prepare.js passes --if-missing, since npm runs it in the middle of an install of its own.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const isMissing = !modified('node_modules/typescript');
const isStale = modified('node_modules/.package-lock.json') < modified('package-lock.json');

if (isMissing || (isStale && !process.argv.includes('--if-missing'))) {
  console.error('Installing dependencies...');
  // The flags of the npm that runs this are inherited, and its standard output may be `npm pack --json`'s.
  execSync('npm ci --include=dev --ignore-scripts --no-global --no-dry-run --no-audit --no-fund', {
    stdio: ['ignore', process.stderr, process.stderr],
  });
}
