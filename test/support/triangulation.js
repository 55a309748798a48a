/** Checks a triangulation in any dimension, in exact arithmetic. It shares no code with src/. */
import assert from 'node:assert/strict';
import { det, dot, gram, integerRows, minus, sign } from './exact.js';

const keyOf = (ids) => ids.toSorted((a, b) => a - b).join();

/** For each point, the first index of one equal to it. */
export function firstEquals(points) {
  const firsts = new Map();
  return points.map((point, i) => {
    if (!firsts.has(String(point))) firsts.set(String(point), i);
    return firsts.get(String(point));
  });
}

function affineDimensionOf(rows) {
  const basis = [];
  for (const row of rows) {
    const edge = minus(row, rows[0]);
    if (basis.length < row.length && gram([...basis, edge]) !== 0n) basis.push(edge);
  }
  return basis.length;
}

const volumeOf = (corners) => det(corners.slice(1).map((row) => minus(row, corners[0])));

/** A function that is positive on the side of a simplex's face k where the simplex lies. */
function heightOver(corners, k) {
  const origin = corners[k === 0 ? 1 : 0];
  const normal = origin.map((_, axis) => volumeOf(corners.with(k, origin.with(axis, origin[axis] + 1n))));
  return (row) => dot(normal, minus(row, origin));
}

/** The pieces into which the points on them cut some edges. */
function piecesOf(rows, distinct, edges) {
  return edges.flatMap(([a, b]) => {
    const way = minus(rows[b], rows[a]);
    const along = (i) => dot(minus(rows[i], rows[a]), way);
    if (dot(way, way) === 0n) return [];
    const on = distinct
      .filter((i) => det([way, minus(rows[i], rows[a])]) === 0n && along(i) >= 0n && along(i) <= along(b))
      .sort((i, j) => sign(along(i) - along(j)));
    return on.slice(1).map((end, i) => keyOf([on[i], end]));
  });
}

/** Whether two segments meet at one point, within both, that is none of the points. */
export function edgesCross(points, [a, b], [c, d]) {
  const { rows } = integerRows(points);
  const turn = (...ids) => sign(volumeOf(ids.map((i) => rows[i])));
  const crossing = turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
  return crossing && !rows.some((_, i) => turn(a, b, i) === 0 && turn(c, d, i) === 0);
}

/**
 * Positive simplices that pair up across inner faces, and whose other faces support the points, cover the hull a whole
 * number of times; one point covered once makes that number 1. Locally Delaunay faces then make the whole so.
 */
export function checkTriangulation(points, result, edges = []) {
  const { simplices, dimension } = result;
  const { rows } = integerRows(points);
  const firsts = firstEquals(points);
  const distinct = firsts.filter((first, i) => first === i);
  assert.deepEqual([dimension, result.pointCount], [points[0].length, points.length]);
  assert.deepEqual(
    result.duplicates,
    firsts.flatMap((first, i) => (first === i ? [] : [[i, first]])),
  );
  assert.equal(result.affineDimension, affineDimensionOf(rows));
  const flat = result.affineDimension < dimension;
  assert.deepEqual(
    result.warnings.map(({ code }) => code),
    flat ? ['flat-input'] : [],
  );
  assert.equal(keyOf([...new Set(simplices.flat())]), flat ? '' : distinct.join(), 'not every point is used');
  if (flat) return;

  const cornersOf = (s) => simplices[s].map((i) => rows[i]);
  const faces = new Map();
  for (const [s, simplex] of simplices.entries()) {
    assert(volumeOf(cornersOf(s)) > 0n, 'a simplex is flat or inverted');
    assert.equal(
      simplex.slice(0, -2).join(),
      simplex
        .toSorted((a, b) => a - b)
        .slice(0, -2)
        .join(),
    );
    const differs = s > 0 && simplex.findIndex((i, k) => i !== simplices[s - 1][k]);
    assert(s === 0 || simplex[differs] > simplices[s - 1][differs], 'the simplices are not sorted');
    for (let k = 0; k <= dimension; k++) {
      const key = keyOf(simplex.toSpliced(k, 1));
      faces.set(key, [...(faces.get(key) ?? []), [s, k]]);
    }
  }

  const forced = new Set(piecesOf(rows, distinct, edges));
  for (const key of forced) assert(faces.has(key), `the edge ${key} is missing`);
  for (const [key, [[s, k], other, extra]] of faces) {
    assert(!extra, 'three simplices share a face');
    const corners = cornersOf(s);
    if (result.neighbors) assert.equal(result.neighbors[s][k], other ? other[0] : -1);
    if (!other) {
      const height = heightOver(corners, k);
      assert(
        distinct.every((i) => height(rows[i]) >= 0n),
        'an open face is not on the hull',
      );
      continue;
    }
    if (result.neighbors) assert.equal(result.neighbors[other[0]][other[1]], s);
    const apex = rows[simplices[other[0]][other[1]]];
    assert(volumeOf(corners.with(k, apex)) < 0n, 'two simplices overlap');
    if (result.method !== 'delaunay' || forced.has(key)) continue;
    const lifted = [...corners.slice(1), apex].map((row) => minus(row, corners[0]));
    assert(det(lifted.map((row) => [...row, dot(row, row)])) >= 0n, 'a face is not Delaunay');
  }

  const centre = cornersOf(0).reduce((sum, row) => sum.map((value, axis) => value + row[axis]));
  for (let s = 1; s < simplices.length; s++) {
    const corners = cornersOf(s).map((row) => row.map((value) => value * BigInt(dimension + 1)));
    assert(
      corners.some((_, k) => volumeOf(corners.with(k, centre)) < 0n),
      'the hull is covered twice',
    );
  }
}
