import { expect, test } from 'vitest';
import { FanLinker } from '../../dist/geometry/delaunay/link-fan.js';
import { findAnchors, isOwned, territoryBetween } from '../../dist/geometry/delaunay/ownership.js';

// Rims of up to 64 corners are linked in one way, and larger ones in another.
test.each([3, 61, 62, 63, 500])('the fan over a double pyramid on a ring of %i is linked', (size) => {
  const faces = Array.from({ length: size }, (_, i) => [i + 1, ((i + 1) % size) + 1]).flatMap(([a, b]) => [
    [a, b, 0],
    [b, a, -1],
  ]);
  const rim = Int32Array.from(faces.flatMap((face, i) => [...face, 4 * i]));
  const linker = new FanLinker(size + 1);
  for (const turn of ['first', 'again']) {
    const twins = new Int32Array(rim.length);
    linker.link(rim, rim.length, twins);
    const edgeOf = (side) => [1, 2].map((step) => faces[side >> 2][((side & 3) + step) % 3]);
    const sides = [...twins.keys()].filter((side) => side % 4 < 3);
    expect(
      sides.map((side) => edgeOf(twins[side])),
      turn,
    ).toEqual(sides.map((side) => edgeOf(side).reverse()));
  }
});

test.each([
  [2, 5, [2, 3, 4]],
  [5, 2, [0, 1, 5, 6]],
  [5, 0, [5, 6]],
  [3, 3, [0, 1, 2, 3, 4, 5, 6]],
])('the territory from %i round to %i holds %j, and never the vertex at infinity', (from, to, held) => {
  const territory = territoryBetween(from, to, 7);
  const holds = (vertex) => isOwned(Int32Array.of(from, from, vertex, vertex), 0, territory);
  expect([-1, 0, 1, 2, 3, 4, 5, 6].filter(holds)).toEqual(held);
});

test('a lone tetrahedron among unused slots is found as an anchor', () => {
  const corners = new Int32Array(4000);
  corners.set([0, 1, 2, 3], 4);
  expect([...findAnchors(corners, territoryBetween(0, 0, 4), 4)]).toEqual([1]);
});
