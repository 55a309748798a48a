// `npm run build`, and `prepare`, which npm runs before it packs the package or installs it from git.
// It installs what it needs first, so that one command serves a fresh clone.
import { execSync } from 'node:child_process';
import { chmodSync, statSync } from 'node:fs';

const COMMAND = 'dist/cli/main.js';
const isPrepare = process.env.npm_lifecycle_event === 'prepare';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command) {
  try {
    // Standard output may be that of `npm pack --json`, or of a facetry command.
    execSync(command, { stdio: ['ignore', process.stderr, process.stderr] });
  } catch (error) {
    process.exit(error.status || 1);
  }
}

// npx runs `prepare` when it first meets a clone, and a pipe of two commands would have two builds at once.
if (isPrepare && process.env.npm_command === 'exec' && modified(COMMAND)) process.exit(0);

// `prepare` may come in the middle of an install, when the dates mean nothing.
const isStale = !isPrepare && modified('node_modules/.package-lock.json') < modified('package-lock.json');
if (isStale || !modified('node_modules/typescript')) {
  console.error('Installing dependencies...');
  // The flags of the npm that runs this are inherited, unless they are overridden.
  run('npm ci --include=dev --ignore-scripts --no-global --no-dry-run --no-audit --no-fund');
}
run(isPrepare ? 'tsc --declaration' : 'tsc');
run('node scripts/list-classes.js');
run('node scripts/build-playground.js');
// npx sets this only when it first meets a clone, and a clean build would lose it.
chmodSync(COMMAND, 0o755);
