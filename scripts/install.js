// Installs dependencies when they are missing or older than the lock file, so that one command serves a fresh clone.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (
  !modified('node_modules/typescript') ||
  modified('node_modules/.package-lock.json') < modified('package-lock.json')
) {
  execSync('npm ci --include=dev --no-audit --no-fund', { stdio: 'inherit' });
}
