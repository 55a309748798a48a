import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

test.each([
  ['geometry/hull/a.ts', '../../methods/b.js', false],
  ['formats/a.ts', '../parallel/b.js', false],
  ['methods/a.ts', 'manifold-3d', false],
  ['playground/views/a.ts', '../../base/b.js', false],
  ['http/a.ts', '../playground/b.js', false],
  ['methods/hull/a.ts', '../../geometry/b.js', true],
])('the linter lets %s import %s: %s', (file, target, allowed) => {
  const root = mkdtempSync(join(tmpdir(), 'facetry-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const path = join(root, 'src', file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `import { b } from '${target}';\n\nb();\n`);
  for (const name of ['biome.json', '.gitignore']) copyFileSync(name, join(root, name));
  const { status, stderr } = spawnSync(
    process.execPath,
    [resolve('node_modules/@biomejs/biome/bin/biome'), 'lint', 'src'],
    { cwd: root, encoding: 'utf8' },
  );
  expect([status === 0, stderr.includes('noRestrictedImports')]).toEqual([allowed, !allowed]);
});
