import { expect, test } from 'vitest';
import { answerInParts } from '../support/in-parts.js';

const corners = Array.from({ length: 8 }, (_, i) => [2 * (i & 1), i & 2, (i & 4) / 2]);

test('a bisector that lies in a wall makes no neighbour, and leaves the cell beyond it empty', async () => {
  const body = { points: corners, bbox: [-1, -1, -1, 1, 3, 3], include: ['neighbors'] };
  const { cells } = await answerInParts('voronoi', body, 1);
  expect(cells.map(({ volume }) => volume)).toEqual([8, 0, 8, 0, 8, 0, 8, 0]);
  expect(cells.map(({ faces }) => faces.length)).toEqual([6, 0, 6, 0, 6, 0, 6, 0]);
  expect(cells.map(({ neighbors }) => neighbors)).toEqual([[2, 4], [], [0, 6], [], [0, 6], [], [2, 4], []]);
});

test('a box far out in an unbounded cell is all of that cell', async () => {
  const { cells } = await answerInParts('voronoi', { points: corners, bbox: [90, 90, 90, 91, 92, 93] }, 1);
  expect(cells.map(({ volume }) => volume)).toEqual([0, 0, 0, 0, 0, 0, 0, 6]);
});
