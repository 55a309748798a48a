import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

const dist = (path) => JSON.stringify(new URL(`../../dist/${path}`, import.meta.url).href);

// V8 gives a shape two collections' grace unless its prototype is held too, so there are more than that.
const PROGRAM = `
  import { IntList } from ${dist('base/growable.js')};
  import { reclaim } from ${dist('parallel/reclaim.js')};
  const lengthOf = (list) => list.length;
  function compile() {
    %PrepareFunctionForOptimization(lengthOf);
    lengthOf(new IntList());
    %OptimizeFunctionOnNextCall(lengthOf);
    const list = new IntList();
    lengthOf(list);
    return new WeakRef(list);
  }
  const list = compile();
  await new Promise(setImmediate);
  for (let i = 0; i < 5; i++) reclaim();
  console.log(JSON.stringify({ freed: !list.deref(), compiled: %ActiveTierIsTurbofan(lengthOf) }));
`;

test('a collection frees the last instance of a class, and keeps the code that was compiled for it', () => {
  const flags = ['--allow-natives-syntax', '--input-type=module', '--eval', PROGRAM];
  expect(JSON.parse(execFileSync(process.execPath, flags))).toEqual({ freed: true, compiled: true });
});
