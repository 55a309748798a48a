/** Checks a hull response against its input in exact arithmetic. It shares no code with src/. */
import assert from 'node:assert/strict';
import { det, dot, gram, integerRows, minus, toFloat } from './exact.js';

const ascending = (list) => list.toSorted((a, b) => a - b);
const factorial = (n) => (n <= 1 ? 1 : n * factorial(n - 1));
const compareLists = (a, b) => a.map((value, i) => value - (b[i] ?? -1)).find(Boolean) ?? -1;

function gcd(a, b) {
  return b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b);
}

/** A positive multiple of the part of `vector` that is orthogonal to the orthogonal vectors of `basis`. */
function residual(vector, basis) {
  return basis.reduce((rest, unit) => {
    const [square, along] = [dot(unit, unit), dot(rest, unit)];
    const next = rest.map((value, i) => value * square - unit[i] * along);
    const divisor = next.reduce(gcd) || 1n;
    return next.map((value) => value / divisor);
  }, vector);
}

function orthogonalBasis(points) {
  const basis = [];
  for (const point of points) {
    if (basis.length === point.length) break;
    const rest = residual(minus(point, points[0]), basis);
    if (rest.some(Boolean)) basis.push(rest);
  }
  return basis;
}

function near(actual, expected, scale, what) {
  if (actual === null) assert(expected > 1e308 || scale > 1e308, `${what} is null, not ${expected}`);
  else assert(Math.abs(actual - expected) <= scale + 1e-320, `${what} is ${actual}, not ${expected}`);
}

/** The largest of the proper intersections of a face with the facets. */
function childrenOf(face, facets) {
  const cuts = new Map(
    facets.map((facet) => face.filter((v) => facet.includes(v))).map((cut) => [`${cut}`, cut]),
  );
  const proper = [...cuts.values()].filter((cut) => cut.length > 0 && cut.length < face.length);
  return proper.filter(
    (cut) => !proper.some((other) => other.length > cut.length && cut.every((v) => other.includes(v))),
  );
}

function checkOrder({ dimension, affineDimension: k, vertices, facets }, rows, normals) {
  const lists = facets.map((facet) => facet.vertices);
  if (k === 2) {
    assert.equal(vertices[0], Math.min(...vertices));
    assert.deepEqual(
      lists,
      vertices.map((v, i) => [v, vertices[(i + 1) % vertices.length]]),
    );
    const [u, v] = [1, 2].map((i) => minus(rows[vertices[i]], rows[vertices[0]]));
    assert(
      dimension === 2 ? u[0] * v[1] > u[1] * v[0] : vertices[1] < vertices.at(-1),
      'the ring runs the wrong way',
    );
    return;
  }
  assert.deepEqual(vertices, ascending(vertices));
  assert.deepEqual(lists, lists.toSorted(compareLists));
  for (const [f, list] of lists.entries()) {
    if (k !== 3 || dimension !== 3) {
      assert.deepEqual(list, ascending(list));
      continue;
    }
    assert.equal(list[0], Math.min(...list));
    for (const [i, from] of list.entries()) {
      const u = minus(rows[list[(i + 1) % list.length]], rows[from]);
      const inward = [0, 1, 2].map(
        (x) => normals[f][(x + 1) % 3] * u[(x + 2) % 3] - normals[f][(x + 2) % 3] * u[(x + 1) % 3],
      );
      assert(
        list.every((v) => dot(inward, minus(rows[v], rows[from])) >= 0n),
        `facet ${list} is not counter-clockwise`,
      );
    }
  }
}

/** Each facet supports the input, and lists just the vertices on it. Returns the exact outward normals. */
function checkFacets(points, rows, { affineDimension: k, vertices, facets }) {
  const largest = Math.max(...points.flat().map(Math.abs));
  return facets.map(({ vertices: own, normal, offset }) => {
    const basis = orthogonalBasis(own.map((v) => rows[v]));
    assert.equal(basis.length, k - 1, `facet ${own} has the wrong dimension`);
    const exact = residual(minus(rows[own[0]], rows[vertices.find((v) => !own.includes(v))]), basis);
    const heights = rows.map((row) => dot(exact, minus(row, rows[own[0]])));
    assert(
      heights.every((height) => height <= 0n),
      `a point is outside facet ${own}`,
    );
    assert.deepEqual(ascending(vertices.filter((v) => heights[v] === 0n)), ascending(own));
    const unit = exact.map(
      (value) => (value < 0n ? -1 : 1) * toFloat(value * value, dot(exact, exact), 0, 2),
    );
    for (const [i, value] of unit.entries()) near(normal[i], value, 2e-13, `normal ${i} of facet ${own}`);
    if (largest < 1e307)
      near(
        offset,
        -unit.reduce((sum, value, i) => sum + value * points[own[0]][i], 0),
        1e-12 * largest,
        'offset',
      );
    return exact;
  });
}

/** The simplices have no boundary, so they and the facets that hold them cover the whole hull. */
function checkSimplices(rows, hull, normals) {
  const { dimension, affineDimension: k, facets, simplices } = hull;
  const ridges = new Map();
  const owners = simplices.map((simplex) => {
    assert.equal(simplex.length, k);
    for (const omitted of simplex) {
      const key = `${ascending(simplex.filter((v) => v !== omitted))}`;
      ridges.set(key, (ridges.get(key) ?? 0) + 1);
    }
    const owner = facets.findIndex((facet) => simplex.every((v) => facet.vertices.includes(v)));
    assert(owner >= 0, `simplex ${simplex} is on no facet`);
    const edges = simplex.slice(1).map((v) => minus(rows[v], rows[simplex[0]]));
    assert(
      k === dimension ? det([normals[owner], ...edges]) > 0n : gram(edges) > 0n,
      `simplex ${simplex} is flat or inward`,
    );
    return owner;
  });
  assert(
    [...ridges.values()].every((count) => count === 2),
    'the simplices do not meet face to face',
  );
  return owners;
}

function checkMeasures(rows, exponent, hull, owners) {
  const { dimension, affineDimension: k, vertices, facets, simplices, flat } = hull;
  const size = ([first, ...rest]) =>
    toFloat(
      gram(rest.map((v) => minus(rows[v], rows[first]))),
      BigInt(factorial(rest.length)) ** 2n,
      exponent * rest.length,
      2,
    );
  const areas = facets.map((_, f) =>
    k === 1 ? 0 : simplices.reduce((sum, s, i) => sum + (owners[i] === f ? size(s) : 0), 0),
  );
  const area = areas.reduce((a, b) => a + b, 0);
  const volume = simplices.reduce((sum, simplex) => sum + size([vertices[0], ...simplex]), 0);
  for (const [f, facet] of facets.entries())
    near(facet.measure, areas[f], 1e-9 * area, `measure of facet ${f}`);
  const [inside, surface] = dimension === 2 ? [hull.area, hull.perimeter] : [hull.volume, hull.surfaceArea];
  const expectedSurface = k === dimension ? area : k === dimension - 1 ? 2 * volume : 0;
  near(surface, expectedSurface, 1e-9 * expectedSurface, 'surface');
  near(flat ? flat.measure : inside, volume, 1e-9 * volume, 'volume');
  assert.equal(flat === null, k === dimension);
  if (flat) assert.equal(inside, 0);
}

function checkFlat(points, { affineDimension, flat: { origin, basis } }) {
  const product = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  assert.equal(basis.length, affineDimension);
  for (const a of basis)
    for (const b of basis) near(product(a, b), Number(a === b), 1e-13, 'a product of the basis');
  const largest = Math.max(...points.flat().map(Math.abs), 1e-300);
  for (const point of points) {
    const step = point.map((value, i) => value / largest - origin[i] / largest);
    const off = basis.reduce(
      (rest, unit) => rest.map((value, i) => value - unit[i] * product(step, unit)),
      step,
    );
    near(Math.hypot(...off), 0, 1e-12, 'the distance from the flat');
  }
}

function checkLattice({ affineDimension: k, vertices, facets, lattice: { fVector, faces } }) {
  const lists = facets.map((facet) => ascending(facet.vertices));
  assert.deepEqual(
    fVector,
    faces.map((level) => level.length),
  );
  assert.equal(
    fVector.reduce((sum, count, i) => sum + (-1) ** i * count, 0),
    1 - (-1) ** k,
    "Euler's relation",
  );
  if (k === 0) return;
  assert.deepEqual(
    faces[k - 1].map((face) => face.vertices),
    lists,
  );
  assert.deepEqual(
    faces[0].map((face) => face.vertices),
    vertices.map((v) => [v]),
  );
  for (const [level, list] of faces.entries()) {
    for (const face of list) {
      const children = face.children.map((child) => faces[level - 1][child].vertices);
      assert.deepEqual(children.sort(compareLists), childrenOf(face.vertices, lists).sort(compareLists));
    }
  }
  for (const [f, { neighbors }] of facets.entries()) {
    const meets = (g) =>
      k === 1 || faces[k - 1][g].children.some((ridge) => faces[k - 1][f].children.includes(ridge));
    assert.deepEqual(
      neighbors,
      [...facets.keys()].filter((g) => g !== f && meets(g)),
    );
  }
}

/** `hull` must be asked for with include=simplices; with neighbors and lattice too, those are checked. */
export function checkHull(points, hull) {
  const { rows, exponent } = integerRows(points);
  const { affineDimension, vertices, facets } = hull;
  assert.equal(hull.pointCount, points.length);
  assert.equal(affineDimension, orthogonalBasis(rows).length);
  assert.deepEqual(
    hull.coordinates,
    vertices.map((v) => points[v]),
  );
  assert.equal(
    new Set(facets.map((facet) => `${ascending(facet.vertices)}`)).size,
    facets.length,
    'a facet repeats',
  );
  assert.equal(facets.length > 0, affineDimension > 0);
  for (const v of vertices) {
    assert.equal(
      rows.findIndex((row) => row.every((value, i) => value === rows[v][i])),
      v,
      'a repeat stands for its point',
    );
    const around = facets.filter((facet) => facet.vertices.includes(v));
    assert.deepEqual(
      vertices.filter((w) => around.every((facet) => facet.vertices.includes(w))),
      [v],
      `${v} is not extreme`,
    );
  }
  const normals = checkFacets(points, rows, hull);
  checkOrder(hull, rows, normals);
  checkMeasures(rows, exponent, hull, checkSimplices(rows, hull, normals));
  if (hull.flat) checkFlat(points, hull);
  if (hull.lattice) checkLattice(hull);
}
