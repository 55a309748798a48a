// Ends each compiled module that declares classes with a call to `keepShapes`; `src/parallel/reclaim.ts` says why.
// Done here, no class can be forgotten, and the geometry knows nothing of the garbage collector.
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { sep } from 'node:path';

for (const file of readdirSync('dist', { recursive: true })) {
  const folders = file.split(sep).slice(0, -1);
  if (!file.endsWith('.js') || folders[0] === 'playground') continue;
  const code = readFileSync(`dist/${file}`, 'utf8');
  const names = code.match(/(?<=^(?:export )?class )\w+/gm);
  // The compiler rewrites only the modules that changed.
  if (!names || code.includes('keepShapes(')) continue;
  const path = `./${'../'.repeat(folders.length)}base/shapes.js`;
  appendFileSync(`dist/${file}`, `import { keepShapes } from '${path}';\nkeepShapes(${names.join(', ')});\n`);
}
