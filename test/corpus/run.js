// Usage: npm run test:corpus -- DIR [FILTER...]
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const [folder, ...filters] = process.argv.slice(2);
const corpus = folder && resolve(process.env.INIT_CWD ?? '.', folder);
if (!corpus || !existsSync(join(corpus, 'reference.json'))) {
  console.error('Usage: npm run test:corpus -- DIR, where DIR holds reference.json and the files it lists.');
  process.exit(2);
}
const { status } = spawnSync(
  process.execPath,
  ['node_modules/vitest/vitest.mjs', 'run', '--project', 'corpus', ...filters],
  { stdio: 'inherit', env: { ...process.env, CORPUS: corpus } },
);
process.exit(status ?? 1);
