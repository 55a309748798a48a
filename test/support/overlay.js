/** Exact checkers for segment intersections and polygon booleans, by brute force. They share no code with src/. */
import assert from 'node:assert/strict';
import { abs, integerRows, sign, toFloat } from './exact.js';

const cross = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
const along = (a, b, c) => (b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1]);
const same = (a, b) => a[0] === b[0] && a[1] === b[1];
const liesOn = (p, [a, b]) => cross(a, b, p) === 0n && along(p, a, b) <= 0n;
const edgesOf = (ring) => ring.map((point, i) => [point, ring[(i + 1) % ring.length]]);
const twiceArea = (ring) => edgesOf(ring).reduce((sum, [a, b]) => sum + a[0] * b[1] - a[1] * b[0], 0n);

/** Nested lists of points with the same nesting in integers, `times` their size in units of 2^exponent. */
function inIntegers(nested, times = 1n) {
  const points = [];
  const copy = (item) => {
    if (typeof item[0] !== 'number') return item.map(copy);
    points.push(item.slice(0, 2));
    return points.at(-1);
  };
  const result = copy(nested);
  const { rows, exponent } = integerRows(points);
  for (const [i, point] of points.entries()) point.splice(0, 2, rows[i][0] * times, rows[i][1] * times);
  return { result, exponent };
}

function boxesMiss([a, b], [c, d]) {
  const before = (k, p, q, r, s) => p[k] < r[k] && p[k] < s[k] && q[k] < r[k] && q[k] < s[k];
  return before(0, a, b, c, d) || before(0, c, d, a, b) || before(1, a, b, c, d) || before(1, c, d, a, b);
}

/** Null, or the kind and the shared ends in the first segment's direction, as indices into the four ends. */
function meeting(first, second) {
  if (boxesMiss(first, second)) return null;
  const ends = [...first, ...second];
  const [a, b, c, d] = ends;
  const shared = [0, 1, 2, 3]
    .filter((k) => liesOn(ends[k], k < 2 ? second : first))
    .sort((j, k) => sign(along(a, b, ends[j]) - along(a, b, ends[k])));
  if (shared.length > 0) {
    const [from, to] = [shared[0], shared.at(-1)];
    return { kind: same(ends[from], ends[to]) ? 'touch' : 'overlap', from, to };
  }
  return cross(a, b, c) * cross(a, b, d) < 0n && cross(c, d, a) * cross(c, d, b) < 0n
    ? { kind: 'cross' }
    : null;
}

function neighbours(value) {
  if (value === 0) return [-Number.MIN_VALUE, Number.MIN_VALUE];
  const floats = Float64Array.of(value, value);
  const bits = new BigInt64Array(floats.buffer);
  bits[0] -= 1n;
  bits[1] += 1n;
  return [...floats].filter(Number.isFinite);
}

function checkNearest(first, second, point) {
  for (const axis of [0, 1]) {
    const candidates = [point[axis], ...neighbours(point[axis])].map((value) => [value, 0]);
    const [[a, b], [c, d], tried] = inIntegers([first, second, candidates]).result;
    const [from, to] = [cross(c, d, a), cross(c, d, b)];
    const [own, ...rest] = tried.map(([value]) => abs(value * (from - to) - (b[axis] * from - a[axis] * to)));
    assert(
      rest.every((miss) => own <= miss),
      `${point} is not the nearest float to the crossing`,
    );
  }
}

/** Checks a whole result: every pair, its kind, and its points to the last bit. */
export function checkIntersections({ segments, others }, intersections) {
  const seconds = others ?? segments;
  const [exact, exactSeconds] = inIntegers([segments, seconds]).result;
  const plain = (point) => point.map((value) => value + 0);
  let count = 0;
  for (let i = 0; i < segments.length; i++) {
    for (let j = others ? 0 : i + 1; j < seconds.length; j++) {
      const met = meeting(exact[i], exactSeconds[j]);
      if (!met) continue;
      const { point, end, ...found } = intersections[count++] ?? {};
      assert.deepEqual(found, { segments: [i, j], kind: met.kind });
      const ends = [...segments[i], ...seconds[j]].map(plain);
      if (met.kind === 'cross') checkNearest(segments[i], seconds[j], point);
      else assert.deepEqual(plain(point), ends[met.from]);
      assert.deepEqual(end && plain(end), met.kind === 'overlap' ? ends[met.to] : undefined);
    }
  }
  assert.equal(intersections.length, count);
}

function winding(ring, point) {
  let turns = 0;
  for (const [i, a] of ring.entries()) {
    const b = ring[(i + 1) % ring.length];
    if (a[1] > point[1] === b[1] > point[1]) continue;
    const side = sign(cross(a, b, point));
    if (side === sign(b[1] - a[1])) turns += side;
  }
  return turns;
}

const inPolygon = ([shell = [], ...holes], point) =>
  winding(shell, point) !== 0 && holes.every((hole) => winding(hole, point) === 0);

/** Checks a MultiPolygon's coordinates against the OGC rules and the winding of RFC 7946. */
export function checkValid(coordinates) {
  // Doubled, so that midpoints are whole.
  const polygons = inIntegers(coordinates, 2n).result;
  const edges = polygons.flatMap((rings, polygon) =>
    rings.flatMap((ring, place) => {
      assert(ring.length >= 4 && same(ring[0], ring.pop()), 'a ring is short or open');
      assert.equal(sign(twiceArea(ring)), place === 0 ? 1 : -1, 'a ring is wound the wrong way');
      return edgesOf(ring).map((ends, i) => ({ ends, i, ring, polygon, stops: [...ends] }));
    }),
  );
  // Within a polygon, rings and the points where they touch must form a forest, or the interior is in pieces.
  const links = new Map();
  const root = (item) => (links.has(item) ? root(links.get(item)) : item);
  const touches = new Map(edges.map(({ ring }) => [ring, new Set()]));
  for (const [k, e] of edges.entries()) {
    assert(!same(...e.ends), 'a point is repeated');
    for (const f of edges.slice(k + 1)) {
      const met = meeting(e.ends, f.ends);
      if (!met) continue;
      assert.equal(met.kind, 'touch', 'two edges cross or overlap');
      if (e.ring === f.ring) assert([1, e.ring.length - 1].includes(f.i - e.i), 'a ring touches itself');
      const point = [...e.ends, ...f.ends][met.from];
      for (const edge of e.ring === f.ring ? [] : [e, f]) {
        edge.stops.push(point);
        if (e.polygon === f.polygon) touches.get(edge.ring).add(`${e.polygon} ${point}`);
      }
    }
  }
  for (const [ring, points] of touches) {
    for (const point of points) {
      assert(root(ring) !== root(point), 'an interior is not connected');
      links.set(root(ring), root(point));
    }
  }
  // Between touches a ring stays on one side of every other, so one point of each stretch tells.
  for (const { ends, i, ring, polygon, stops } of edges) {
    if (i > 0 && stops.length === 2) continue;
    stops.sort((p, q) => sign(along(...ends, p) - along(...ends, q)));
    for (const [p, q] of edgesOf(stops).slice(0, -1)) {
      if (same(p, q)) continue;
      const middle = [(p[0] + q[0]) / 2n, (p[1] + q[1]) / 2n];
      for (const [other, rings] of polygons.entries()) {
        if (other !== polygon) assert(!inPolygon(rings, middle), 'two polygons overlap');
        for (const [place, around] of other === polygon ? rings.entries() : []) {
          if (around !== ring)
            assert.equal(winding(around, middle), +(place === 0), 'a hole is out of place');
        }
      }
    }
  }
}

/** The exact area of a MultiPolygon's coordinates, as its shells less its holes, rounded. */
export function exactArea(coordinates) {
  const { result, exponent } = inIntegers(coordinates);
  const sizes = result.flatMap((rings) =>
    rings.map((ring, place) => abs(twiceArea(ring)) * (place ? -1n : 1n)),
  );
  return toFloat(
    sizes.reduce((sum, size) => sum + size, 0n),
    2n,
    2 * exponent,
  );
}

const OPS = {
  union: (values) => values.includes(true),
  intersection: (values) => !values.includes(false),
  difference: ([first, ...rest]) => first && !rest.includes(true),
  xor: (values) => values.filter(Boolean).length % 2 === 1,
};

/**
 * Checks that a result covers just those of `samples` that a request over MultiPolygons does. Samples within 1e-12
 * of the largest coordinate of an input edge are passed over. Gives how many were checked.
 */
export function checkCover(request, coordinates, samples) {
  const leavesOf = (term) => (term.op ? term.operands.flatMap(leavesOf) : [term]);
  const leaves = leavesOf(request);
  const [inputs, output, points] = inIntegers([
    leaves.map((leaf) => leaf.coordinates),
    coordinates,
    samples,
  ]).result;
  const edges = inputs.flat(2).flatMap(edgesOf);
  const largest = inputs
    .flat(4)
    .map(abs)
    .sort((a, b) => sign(b - a))[0];
  const isNear = (p, [a, b]) =>
    !same(a, b) && (cross(a, b, p) * 10n ** 12n) ** 2n <= along(a, b, b) * largest ** 2n;
  const covers = (term, point) =>
    term.op
      ? OPS[term.op](term.operands.map((operand) => covers(operand, point)))
      : inputs[leaves.indexOf(term)].some((rings) => inPolygon(rings, point));
  let checked = 0;
  for (const [i, point] of points.entries()) {
    if (edges.some((edge) => isNear(point, edge))) continue;
    const found = output.some((rings) => inPolygon(rings, point));
    assert.equal(found, covers(request, point), `the point ${samples[i]} is classed wrongly`);
    checked++;
  }
  return checked;
}
