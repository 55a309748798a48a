/** The exact checker of solid booleans. It shares no code with src/. */
import assert from 'node:assert/strict';
import { dot, integerRows, minus, sign, toFloat } from './exact.js';
import { seeded } from './random.js';

const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const normalOf = ([a, b, c]) => cross(minus(b, a), minus(c, a));
const sides = (ring) => ring.map((from, i) => [from, ring[(i + 1) % ring.length]]);

export function assertClose(actual, expected, what, scale = Math.abs(expected)) {
  assert(Math.abs(actual - expected) <= 1e-9 * scale, `${what} is ${actual}, and should be ${expected}`);
}

/** Fans, which wind round the same points as the faces do if those are planar. */
export function trianglesOf({ faces }) {
  const rings = faces.flatMap((face) => (Array.isArray(face[0]) ? face : [face]));
  return rings.flatMap((ring) => ring.slice(2).map((last, i) => [ring[0], ring[i + 1], last]));
}

export function measuresOf(mesh) {
  const { rows, exponent } = integerRows(mesh.vertices);
  let volume = 0n;
  let surfaceArea = 0;
  for (const triangle of trianglesOf(mesh)) {
    const normal = normalOf(triangle.map((i) => rows[i]));
    volume += dot(rows[triangle[0]], normal);
    surfaceArea += toFloat(dot(normal, normal), 4n, 2 * exponent, 2);
  }
  return { volume: toFloat(volume, 6n, 3 * exponent), surfaceArea };
}

function checkClosed(rings, what) {
  const balance = new Map();
  for (const ring of rings) {
    assert(ring.length >= 3 && new Set(ring).size === ring.length, `${what} ${ring} repeats a vertex`);
    for (const [a, b] of sides(ring)) {
      const key = Math.min(a, b) * 2 ** 26 + Math.max(a, b);
      balance.set(key, (balance.get(key) ?? 0) + Math.sign(b - a));
    }
  }
  assert(
    [...balance.values()].every((sum) => sum === 0),
    `an edge of a ${what} is not matched by its reverse`,
  );
}

/** What holds of every result: it is closed and welded, and its measures are those of the mesh. */
export function checkSolid(result) {
  const { vertices, faces } = result;
  assert(vertices.every((p) => p.length === 3 && p.every(Number.isFinite)));
  assert.equal(new Set(vertices.map(String)).size, vertices.length, 'two vertices are equal');
  assert(faces.every((face) => face.length === 3 && face.every((i) => i in vertices)));
  assert.equal(new Set(faces.flat()).size, vertices.length, 'a vertex is unused');
  checkClosed(faces, 'face');
  const exact = measuresOf(result);
  for (const name of ['volume', 'surfaceArea']) {
    if (exact[name] === Infinity) assert.equal(result[name], null);
    else assertClose(result[name], Math.max(0, exact[name]), name);
  }
  if (result.polygons)
    checkClosed(
      result.polygons.flatMap(({ rings }) => rings),
      'ring',
    );
}

/** For a result that was not rounded: every triangle has area and comes once, and no vertex lies within an edge. */
export function checkConforming({ vertices, faces }) {
  const { rows } = integerRows(vertices);
  const isZero = (vector) => vector.every((value) => value === 0n);
  assert.equal(
    new Set(faces.map((face) => String(face.toSorted()))).size,
    faces.length,
    'a face comes twice',
  );
  for (const face of faces) {
    assert(!isZero(normalOf(face.map((i) => rows[i]))), 'a face has no area');
    for (const [a, b] of sides(face)) {
      const between = (p) => p.every((value, k) => (value - vertices[a][k]) * (value - vertices[b][k]) <= 0);
      const within = (p, i) =>
        i !== a && i !== b && between(p) && isZero(normalOf([rows[a], rows[b], rows[i]]));
      assert(a > b || !vertices.some(within), 'there is a T-junction');
    }
  }
}

/** For a result with no slivers: the polygons are flat, wound as promised, as large as can be, and know their neighbours. */
export function checkPolygons({ vertices, polygons, surfaceArea }) {
  const along = (normal, p) => normal.reduce((sum, value, k) => sum + value * p[k], 0);
  const owners = new Map();
  let total = 0;
  for (const [index, { rings, normal }] of polygons.entries()) {
    assertClose(Math.hypot(...normal), 1, 'a normal');
    const origin = vertices[rings[0][0]];
    for (const [place, ring] of rings.entries()) {
      let area = 0;
      for (const [a, b] of sides(ring)) {
        assertClose(along(normal, minus(vertices[a], origin)), 0, 'a height', Math.sqrt(surfaceArea));
        area += along(normal, cross(minus(vertices[a], origin), minus(vertices[b], origin))) / 2;
        const key = String([Math.min(a, b), Math.max(a, b)]);
        owners.set(key, [...(owners.get(key) ?? []), index]);
      }
      assert.equal(Math.sign(area), place === 0 ? 1 : -1, 'a ring runs the wrong way');
      total += area;
    }
  }
  assertClose(total, surfaceArea, "the polygons' area");
  for (const sharing of owners.values()) {
    for (const a of sharing) {
      for (const b of sharing.filter((other) => other !== a)) {
        assert(polygons[a].neighbors.includes(b), 'a neighbour is missing');
        assert.notDeepEqual(polygons[a].normal, polygons[b].normal, 'two neighbours are in one plane');
      }
    }
  }
  for (const [index, { neighbors }] of polygons.entries())
    assert(
      neighbors.every((n, i) => polygons[n].neighbors.includes(index) && (i === 0 || neighbors[i - 1] < n)),
    );
}

/** The winding number about each point, by a ray up the z axis; NaN where that grazes an edge or starts on a face. */
function windings(mesh, points) {
  const { rows } = integerRows([...mesh.vertices, ...points]);
  const triangles = trianglesOf(mesh);
  const sums = points.map(() => 0);
  for (const triangle of triangles) {
    const [left, bottom] = [0, 1].map((k) => Math.min(...triangle.map((i) => mesh.vertices[i][k])));
    const [right, top] = [0, 1].map((k) => Math.max(...triangle.map((i) => mesh.vertices[i][k])));
    const corners = triangle.map((i) => rows[i]);
    const normal = normalOf(corners);
    const facing = sign(normal[2]);
    for (let i = 0; i < points.length && facing !== 0; i++) {
      if (points[i][0] < left || points[i][0] > right || points[i][1] < bottom || points[i][1] > top)
        continue;
      const p = rows[mesh.vertices.length + i];
      const tests = sides(corners).map(([a, b]) =>
        sign((b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])),
      );
      tests.push(sign(dot(normal, minus(corners[0], p))));
      if (!tests.includes(-facing)) sums[i] += tests.includes(0) ? NaN : facing;
    }
  }
  return sums;
}

export const COMBINE = {
  union: (flags) => flags.includes(true),
  intersection: (flags) => !flags.includes(false),
  difference: ([first, ...rest]) => first && !rest.includes(true),
  xor: (flags) => flags.filter(Boolean).length % 2 === 1,
};

/** 1 or 0 for each point, or NaN if that could not be told. */
function membership(term, points) {
  if (!term.op) {
    const way = measuresOf(term).volume < 0 ? -1 : 1;
    return windings(term, points).map((winding) => Math.max(0, Math.sign(way * winding)));
  }
  const parts = term.operands.map((inner) => membership(inner, points));
  return points.map((_, i) =>
    parts.some((part) => Number.isNaN(part[i])) ? NaN : +COMBINE[term.op](parts.map((part) => part[i] === 1)),
  );
}

const leavesOf = (term) => (term.op ? term.operands.flatMap(leavesOf) : [term]);

/** Points just off both sides of about `count` of a mesh's triangles. */
function pointsBeside(mesh, count, random) {
  const triangles = trianglesOf(mesh);
  return triangles
    .filter(() => random() * triangles.length < count)
    .flatMap((triangle) => {
      const [a, b, c] = triangle.map((i) => mesh.vertices[i]);
      const [s, t] = [0.2 + random() / 4, 0.2 + random() / 4];
      const size = Math.max(...minus(b, a).map(Math.abs), ...minus(c, a).map(Math.abs));
      const step = a.map((value) => (random() - 0.5) * (1e-4 * size + 1e-8 * Math.abs(value)));
      const inside = a.map((value, k) => value + s * (b[k] - value) + t * (c[k] - value));
      return size > 1e-6 * Math.hypot(...a)
        ? [1, -1].map((way) => inside.map((value, k) => value + way * step[k]))
        : [];
    });
}

/**
 * `checkSolid`, and that the result winds once round the points that the expression holds and not round any other.
 * The points lie on both sides of the faces of the result and of the operands, where a wrong face would show.
 */
export function checkBoolean(expression, result, count = 40) {
  checkSolid(result);
  const random = seeded(1);
  const leaves = leavesOf(expression);
  const points = [
    ...pointsBeside(result, count, random),
    ...leaves.flatMap((leaf) => pointsBeside(leaf, count / leaves.length, random)),
  ];
  const wanted = membership(expression, points);
  const found = windings(result, points);
  const told = points.map((_, i) => i).filter((i) => !Number.isNaN(wanted[i] + found[i]));
  assert(2 * told.length >= points.length, 'too few points could be classed');
  for (const i of told) assert.equal(found[i] + 0, wanted[i] + 0, `the winding number at ${points[i]}`);
}
