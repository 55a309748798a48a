/** Checks 3-D Voronoi cells in exact arithmetic. It shares no code with src/. */
import assert from 'node:assert/strict';
import { abs, det, dot, integerRows, minus, toFloat } from './exact.js';
import { firstEquals } from './triangulation.js';

const fromLeast = (ring) => {
  const at = ring.indexOf(Math.min(...ring));
  return [...ring.slice(at), ...ring.slice(0, at)].join();
};

/** Closed cells, whose faces pair up or lie in a wall, and whose volumes are their own and sum to the box's exactly. */
export function checkTiling(points, { bbox, vertices, cells }) {
  const { rows, exponent } = integerRows([bbox.slice(0, 3), bbox.slice(3), ...vertices]);
  const [low, high, ...corners] = rows;
  const whole = minus(high, low).reduce((product, side) => product * side, 6n);
  const firsts = firstEquals(points);
  for (let i = 1; i < corners.length; i++)
    assert(minus(corners[i], corners[i - 1]).find((step) => step !== 0n) > 0n, 'the vertices are not sorted');
  assert.equal(cells.length, points.length);
  const open = new Map();
  const tally = (map, key, step) => map.set(key, (map.get(key) ?? 0) + step);
  let total = 0n;
  for (const [site, cell] of cells.entries()) {
    assert.deepEqual([cell.site, cell.duplicateOf], [site, firsts[site] === site ? undefined : firsts[site]]);
    const edges = new Map();
    let volume = 0n;
    for (const face of cell.faces) {
      assert(face.length >= 3 && new Set(face).size === face.length && face.join() === fromLeast(face));
      for (const [i, a] of face.entries()) {
        const b = face.at(i - 1);
        tally(edges, a < b ? `${a} ${b}` : `${b} ${a}`, Math.sign(a - b));
        if (i > 1) volume += det([corners[face[0]], corners[b], corners[a]]);
      }
      if (bbox.some((wall, w) => face.every((i) => vertices[i][w % 3] === wall))) continue;
      const [forward, backward] = [face.join(), fromLeast(face.toReversed())];
      tally(open, [forward, backward].sort()[0], forward < backward ? 1 : -1);
    }
    assert(
      [...edges.values()].every((count) => count === 0),
      'a cell is open',
    );
    const expected = toFloat(volume > 0n ? volume : 0n, 6n, 3 * exponent);
    const slack = toFloat(whole, 6n * 10n ** 12n, 3 * exponent) + 1e-322;
    assert(
      cell.volume === null ? expected + slack > 1e308 : Math.abs(cell.volume - expected) <= slack,
      'a volume is wrong',
    );
    total += volume;
  }
  assert(
    [...open.values()].every((count) => count === 0),
    'a face has no twin',
  );
  assert.equal(total, whole, 'the cells do not fill the box');
}

/** Every point where three of the planes `n . x <= h` meet within all the others, as `[X, Y, Z, W]` with W > 0. */
function cornersOf(planes) {
  const found = [];
  for (let a = 0; a < planes.length; a++) {
    for (let b = 0; b < a; b++) {
      for (let c = 0; c < b; c++) {
        const three = [planes[a], planes[b], planes[c]];
        const w = det(three.map(({ n }) => n));
        if (w === 0n) continue;
        const x = [0, 1, 2].map(
          (axis) => det(three.map(({ n, h }) => n.with(axis, h))) * (w < 0n ? -1n : 1n),
        );
        if (planes.some(({ n, h }) => dot(n, x) > h * abs(w))) continue;
        if (!found.some((p) => x.every((value, axis) => value * p.w === p.x[axis] * abs(w))))
          found.push({ x, w: abs(w) });
      }
    }
  }
  return found;
}

/** Compares every cell's vertices and neighbours with those of brute force. It is for a dozen sites or so. */
export function checkCells(points, result) {
  checkTiling(points, result);
  const { bbox, vertices, cells } = result;
  const { rows, exponent } = integerRows([bbox.slice(0, 3), bbox.slice(3), ...points]);
  const [low, high, ...sites] = rows;
  const distinct = firstEquals(points).filter((first, i) => first === i);
  const walls = [0, 1, 2].flatMap((axis) => [
    { n: [0n, 0n, 0n].with(axis, -1n), h: -low[axis] },
    { n: [0n, 0n, 0n].with(axis, 1n), h: high[axis] },
  ]);
  const on =
    ({ n, h }) =>
    ({ x, w }) =>
      dot(n, x) === h * w;
  for (const site of distinct) {
    const bisectors = distinct
      .filter((other) => other !== site)
      .map((other) => ({
        other,
        n: minus(sites[other], sites[site]).map((value) => 2n * value),
        h: dot(sites[other], sites[other]) - dot(sites[site], sites[site]),
      }));
    const planes = [...walls, ...bisectors];
    const found = cornersOf(planes);
    const corners = planes.some((plane) => found.every(on(plane))) ? [] : found;
    const neighbors = bisectors.filter((plane) => {
      const face = corners.filter(on(plane));
      return face.length >= 3 && !walls.some((wall) => face.every(on(wall)));
    });
    assert.deepEqual(
      cells[site].neighbors,
      neighbors.map(({ other }) => other),
    );
    const places = corners.map(({ x, w }) => x.map((value) => toFloat(value, w, exponent)));
    const near = (p) => (q) =>
      p.every((value, axis) => Math.abs(value - q[axis]) <= 1e-15 * Math.abs(value) + 1e-323);
    const ours = [...new Set(cells[site].faces.flat())].map((i) => vertices[i]);
    assert(
      ours.every((vertex) => places.some(near(vertex))),
      'a vertex is not a corner of its cell',
    );
  }
}

/** Whether a point is behind every face of a cell, in floats. */
export function cellHolds({ vertices }, { faces }, point) {
  return (
    faces.length > 0 &&
    faces.every((face) => {
      const [first, ...rest] = face.map((i) => vertices[i].map((value, axis) => value - point[axis]));
      const cones = rest.slice(1).map((c, i) => {
        const b = rest[i];
        return [0, 1, 2].reduce(
          (sum, k) => sum + first[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]),
          0,
        );
      });
      return cones.reduce((a, b) => a + b) >= -1e-12;
    })
  );
}
