/** Segment intersections and polygon booleans. */
import { createRequire } from 'node:module';
import { checkerboard, shortSegments, wavyRing } from '../../test/support/overlay-inputs.js';
import { seeded } from '../../test/support/random.js';
import { close, median, SEED, timed, twoWorkers } from '../harness.js';

const require = createRequire(import.meta.url);
const SEGMENTS = '/v1/segments/intersections';
const POLYGONS = '/v1/polygons/boolean';

async function segments(server) {
  const input = shortSegments(seeded(SEED), 1e5, 0.005);
  const body = JSON.stringify({ segments: input });
  const ours = await server.compute(SEGMENTS, body);
  const speedup = await twoWorkers(server, SEGMENTS, body);
  const lines = input.map(([a, b]) => ({ from: { x: a[0], y: a[1] }, to: { x: b[0], y: b[1] } }));
  const theirs = await timed(() => require('isect').bush(lines).run());
  const { intersections } = ours.json();
  return [
    {
      ours: ours.ms,
      wholeMs: ours.wholeMs,
      against: 'isect bush',
      theirs: theirs.ms,
      agree: intersections.length === theirs.value.length,
    },
    { ...speedup, label: 'segments, two workers', target: 1.5 },
  ];
}

async function wiggly(server) {
  // These cross twice for each wave of the busier ring.
  const operands = [wavyRing(1e5, 1750, 0), wavyRing(1e5, 1500, 0.001)];
  const ours = await server.compute(POLYGONS, JSON.stringify({ op: 'union', operands }));
  const { consume, geos, geosArea, toGeos } = await import('../../test/support/geos.js');
  const [a, b] = operands.map(toGeos);
  const theirs = await median(() => {
    const start = performance.now();
    const union = geos.GEOSUnion(a, b);
    return { ms: performance.now() - start, area: consume(union, geosArea) };
  });
  const agree = close(ours.json().area, theirs.area);
  return { ours: ours.ms, wholeMs: ours.wholeMs, against: 'geos-wasm', theirs: theirs.ms, agree };
}

async function squares(server) {
  const operands = [checkerboard(100, 0), checkerboard(100, 1)];
  const ours = await server.compute(POLYGONS, JSON.stringify({ op: 'union', operands }));
  const clipper = await require('clipper2-wasm')();
  const [a, b] = operands.map(({ coordinates }) => {
    const paths = new clipper.Paths64();
    for (const [ring] of coordinates) {
      const path = new clipper.Path64();
      for (const [x, y] of ring.slice(0, -1)) path.push_back(new clipper.Point64(BigInt(x), BigInt(y), 0n));
      paths.push_back(path);
    }
    return paths;
  });
  const theirs = await timed(() => clipper.Union64(a, b, clipper.FillRule.NonZero));
  const agree = close(ours.json().area, clipper.AreaPaths64(theirs.value));
  return { ours: ours.ms, wholeMs: ours.wholeMs, against: 'clipper2-wasm', theirs: theirs.ms, agree };
}

export const rows = [
  { name: 'segments', target: 6, run: segments },
  { name: 'polygons-wiggly', target: 3, run: wiggly },
  { name: 'polygons-squares', target: 1, run: squares },
];
