import { expect, test } from 'vitest';
import { judgeMemory } from '../../bench/memory-trend.js';

const spikes = (second) => (second % 7 === 0 ? 300 : 0);

test.each([
  ['fills and then holds', 600, (second) => Math.min(200 + 5 * second, 700) + spikes(second), true],
  ['leaks 0.3 MB a second', 600, (second) => 700 + 0.3 * second + spikes(second), false],
  ['leaks only late', 600, (second) => 700 + Math.max(0, 2 * (second - 450)), false],
  ['is seen too briefly', 30, (second) => 700 + 10 * second, null],
])("the soak's verdict on memory that %s", (_, length, megabytes, isLevel) => {
  expect(judgeMemory(Array.from({ length }, (_, second) => 1e6 * megabytes(second))).isLevel).toBe(isLevel);
});
