/** Checks a planar Voronoi result in exact arithmetic. It shares no code with src/, and knows no triangulation. */
import assert from 'node:assert/strict';
import { abs, dot, integerRows, sign, toFloat } from './exact.js';

const cross = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
const along = (a, b, c) => (a[0] - b[0]) * (c[0] - b[0]) + (a[1] - b[1]) * (c[1] - b[1]);
const pairs = (ring) => ring.map((item, i) => [item, ring[(i + 1) % ring.length]]);
const squared = (a, b) => along(a, b, a);

function assertSimple(ring, label) {
  const edges = pairs(ring);
  const sides = edges.map(([a, b]) => ring.map((p) => (p === a || p === b ? 0 : sign(cross(a, b, p)))));
  const parts = (i, j) => sides[i][j] * sides[i][(j + 1) % ring.length] < 0;
  for (const [i, [a, b]] of edges.entries()) {
    for (const [j, p] of ring.entries()) {
      if (parts(i, j) && parts(j, i)) assert.fail(`${label} crosses itself`);
      if (sides[i][j] === 0 && p !== a && p !== b && along(a, p, b) <= 0n)
        assert.fail(`${label} touches itself`);
    }
  }
}

/**
 * Checks that the cells tile the box. If every ring is simple and counter-clockwise, and every edge off the rim is
 * matched by its reverse, then the cover is equally deep everywhere; and the total area says that it is one deep.
 */
export function checkTiling({ bbox, vertices, cells }) {
  assert.equal(new Set(vertices.map(String)).size, vertices.length, 'vertices repeat');
  const {
    rows: [low, high, ...exact],
    exponent,
  } = integerRows([bbox.slice(0, 2), bbox.slice(2), ...vertices]);
  const boxArea = 2n * (high[0] - low[0]) * (high[1] - low[1]);
  const owners = new Map();
  let total = 0n;
  let numbered = 0;
  for (const [site, cell] of cells.entries()) {
    assert.equal(cell.site, site);
    if (cell.duplicateOf !== undefined) continue;
    let area = 0n;
    const moments = [0n, 0n];
    for (const [ring, ...holes] of cell.polygons) {
      assert(
        holes.length === 0 && ring.length >= 3 && new Set(ring).size === ring.length,
        `ring of cell ${site}`,
      );
      if (ring.length < 200)
        assertSimple(
          ring.map((i) => exact[i]),
          `cell ${site}`,
        );
      const before = area;
      for (const [a, b] of pairs(ring)) {
        assert(a <= numbered, 'vertices are not in order of first use');
        numbered = Math.max(numbered, a + 1);
        assert(!owners.has(a * vertices.length + b), 'an edge is used twice');
        owners.set(a * vertices.length + b, site);
        const term = cross(low, exact[a], exact[b]);
        area += term;
        for (const k of [0, 1]) moments[k] += term * (low[k] + exact[a][k] + exact[b][k]);
      }
      assert(area > before, `cell ${site} is not counter-clockwise`);
    }
    total += area;
    const expected = toFloat(area, 2n, 2 * exponent);
    if (expected === Infinity) assert.equal(cell.area, null);
    else assert(Math.abs(cell.area - expected) <= 1e-7 * expected + 1e-320, `area of cell ${site}`);
    if (area === 0n) assert(!cell.centroid);
    else if (cell.centroid !== undefined) {
      for (const k of [0, 1]) {
        const error = Math.abs(cell.centroid[k] - toFloat(moments[k], 3n * area, exponent));
        assert(error <= 1e-12 * Math.max(...bbox.map(Math.abs)) + 1e-322, `centroid of cell ${site}`);
      }
    }
  }
  assert.equal(numbered, vertices.length);
  assert.equal(total, boxArea, 'the areas do not sum to the box');
  const shared = [];
  for (const [key, site] of owners) {
    const [a, b] = [Math.floor(key / vertices.length), key % vertices.length];
    const other = owners.get(b * vertices.length + a);
    assert.notEqual(other, site, `cell ${site} borders itself`);
    if (other !== undefined) shared.push([site, other, a]);
    else
      assert(
        bbox.some((side, k) => vertices[a][k % 2] === side && vertices[b][k % 2] === side),
        `cell ${site} has a loose edge`,
      );
  }
  return shared;
}

/** For large results: checks the tiling, and that every shared edge lies on the bisector of its sites. */
export function checkLargeDiagram(points, result) {
  const slack = 1e-12 * Math.max(...result.bbox.map(Math.abs));
  for (const [site, other, vertex] of checkTiling(result)) {
    const [x, y] = result.vertices[vertex];
    const [near, far] = [site, other].map((i) => Math.hypot(points[i][0] - x, points[i][1] - y));
    assert(Math.abs(near - far) <= slack, `vertex ${vertex} is off the bisector of ${site} and ${other}`);
  }
}

/** The part of the bisector of sites i and j, `(middle + t * normal) / (2 * scale)`, that obeys every `a + b t >= 0`; or null. */
function bisectorPart(sites, i, j, box) {
  const [p, q] = [sites[i], sites[j]];
  const normal = [p.sense * (p[1] - q[1]), p.sense * (q[0] - p[0])];
  const scale = squared(p, q);
  const middle = [0, 1].map((k) => (p[k] + q[k]) * scale + (p.weight - q.weight) * (q[k] - p[k]));
  const limits = [];
  for (const r of sites) {
    if (!r || r === p || r === q) continue;
    const [x, y] = [r[0] - p[0], r[1] - p[1]];
    const a = scale * (r.height - p.height) - x * middle[0] - y * middle[1];
    const b = -x * normal[0] - y * normal[1];
    // If a third site ties along this whole line, the one in the middle has no ground, and so no edges.
    if (a === 0n && b === 0n && along(p, r, q) > 0n) return null;
    limits.push(p.sense > 0n ? [a, b] : [-a, -b]);
  }
  for (const k of box ? [0, 1] : []) {
    const sides = [
      [middle[k] - 2n * scale * box[0][k], normal[k]],
      [2n * scale * box[1][k] - middle[k], -normal[k]],
    ];
    if (sides.some(([a, b]) => a === 0n && b === 0n)) return null;
    limits.push(...sides);
  }
  let from = null;
  let to = null;
  for (const [a, b] of limits) {
    if (b === 0n && a < 0n) return null;
    if (b > 0n && (!from || -a * from[1] > from[0] * b)) from = [-a, b];
    if (b < 0n && (!to || a * to[1] < to[0] * -b)) to = [a, -b];
  }
  if (from && to && from[0] * to[1] >= to[0] * from[1]) return null;
  const place = (t) => t && [0, 1].map((k) => [middle[k] * t[1] + t[0] * normal[k], 2n * scale * t[1]]);
  return { from: place(from), to: place(to), middle: place([0n, 1n]), normal };
}

function checkEdges(edges, expected, exponent) {
  const toPoint = (place) => place.map(([top, bottom]) => toFloat(top, bottom, exponent));
  const assertNear = (got, expected) => {
    for (const [k, value] of expected.entries()) {
      if (got[k] === null) assert(Math.abs(value) > 1.79e308);
      else assert(Math.abs(got[k] - value) <= 1e-15 * Math.abs(value) + 1e-322, `${got} is not ${expected}`);
    }
  };
  assert.deepEqual(
    edges.map((edge) => edge.sites),
    expected.map((edge) => edge.sites),
  );
  for (const [
    i,
    {
      part: { from, to, middle, normal },
    },
  ] of expected.entries()) {
    assert.equal(edges[i].kind, from && to ? 'segment' : from || to ? 'ray' : 'line');
    assertNear(edges[i].from, toPoint(from ?? to ?? middle));
    if (from && to) assertNear(edges[i].to, toPoint(to));
    else {
      const size = abs(normal[0]) + abs(normal[1]);
      const [x, y] = normal.map((value) => toFloat(to ? -value : value, size));
      assertNear(edges[i].direction, [x / Math.hypot(x, y), y / Math.hypot(x, y)]);
    }
  }
}

/** Checks everything against brute force, in cubic time. A skipped point is null. */
export function checkDiagram(points, result, { weights = points.map(() => 0), farthest = false } = {}) {
  const { bbox, vertices, cells } = result;
  assert.equal(cells.length, points.length);
  checkTiling(result);
  const { rows, exponent } = integerRows([
    bbox.slice(0, 2),
    bbox.slice(2),
    ...points.map((p) => p ?? [0, 0]),
    ...vertices,
    weights,
  ]);
  const box = rows.slice(0, 2);
  const squares = rows.pop().map((weight) => weight << BigInt(-exponent));
  const sense = farthest ? -1n : 1n;
  const exact = rows.slice(2 + points.length);
  const heaviestFirst = [...points.keys()].sort((i, j) => Math.sign(weights[j] - weights[i]));
  const first = points.map((p) =>
    p ? heaviestFirst.find((j) => points[j]?.[0] === p[0] && points[j][1] === p[1]) : -1,
  );
  const sites = points.map(
    (_, i) =>
      first[i] === i &&
      Object.assign(rows[2 + i], {
        weight: squares[i],
        height: dot(rows[2 + i], rows[2 + i]) - squares[i],
        sense,
      }),
  );
  const distinct = first.filter((lowest, i) => lowest === i);
  const largest = box
    .flat()
    .map(abs)
    .sort((a, b) => sign(b - a))[0];
  // Among subnormals, an ulp is more than the contract's 1e-12.
  const slack = largest + (exponent < -1000 ? (10n ** 13n) >> BigInt(exponent + 1074) : 0n);
  const unclipped = distinct
    .flatMap((i) =>
      distinct.filter((j) => j > i).map((j) => ({ sites: [i, j], part: bisectorPart(sites, i, j) })),
    )
    .filter(({ part }) => part);
  const adjacent = unclipped.map((edge) => edge.sites).filter(([i, j]) => bisectorPart(sites, i, j, box));
  const powers = exact.map((vertex) =>
    sites.map((site) => site && sense * (squared(vertex, site) - site.weight)),
  );

  for (const [i, cell] of cells.entries()) {
    assert.equal(cell.duplicateOf, first[i] >= 0 && first[i] !== i ? first[i] : undefined);
    if (first[i] !== i) {
      assert.deepEqual([cell.polygons, cell.area, cell.neighbors ?? []], [[], 0, []]);
      continue;
    }
    // As the cells tile the box, it is enough that no vertex is further than the slack beyond any bisector.
    for (const vertex of cell.polygons.flat(2)) {
      for (const j of distinct) {
        const excess = powers[vertex][i] - powers[vertex][j];
        const within =
          excess <= 0n || (excess * 10n ** 12n) ** 2n <= 4n * squared(sites[i], sites[j]) * slack ** 2n;
        assert(within, `vertex ${vertex} of cell ${i} is nearer to site ${j}`);
      }
    }
    if (cell.neighbors)
      assert.deepEqual(
        cell.neighbors,
        adjacent.filter((pair) => pair.includes(i)).map(([j, k]) => j + k - i),
      );
  }
  if (result.edges) checkEdges(result.edges, unclipped, exponent);
}
