// The build that npm asks for before it packs the package, or installs it from git. It adds the declarations.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// In a clone, every `npx facetry` asks for it too, and must not wait for the compiler each time.
const isBuiltForNpx = process.env.npm_command === 'exec' && existsSync('dist/cli/main.js');

if (!isBuiltForNpx) {
  execSync('node scripts/install.js --if-missing && tsc --declaration && node scripts/build-playground.js', {
    stdio: ['ignore', process.stderr, process.stderr],
  });
}
