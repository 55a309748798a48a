/** Each peer hulls `{coordinates, dimension}` from its own memory, and gives `{ms, measure}`: the hull's area or volume. */
import { spawnSync } from 'node:child_process';
import initGeos from 'geos-wasm';
import initManifold from 'manifold-3d';
import monotoneChain from 'monotone-chain-convex-hull';
import { median, timed } from './harness.js';

export function rowsOf({ coordinates, dimension }) {
  return Array.from({ length: coordinates.length / dimension }, (_, i) => [
    ...coordinates.subarray(i * dimension, (i + 1) * dimension),
  ]);
}

/** The points as one line string, which is the fastest form for GEOS to hull. */
async function geos({ coordinates }) {
  const lib = await initGeos();
  const buffer = lib.Module._malloc(coordinates.byteLength);
  lib.Module.HEAPF64.set(coordinates, buffer / 8);
  const line = lib.GEOSGeom_createLineString(
    lib.GEOSCoordSeq_copyFromBuffer(buffer, coordinates.length / 2, 0, 0),
  );
  const { ms, value } = await timed(() => lib.GEOSConvexHull(line));
  lib.GEOSArea(value, buffer);
  return { ms, measure: lib.Module.HEAPF64[buffer / 8] };
}

async function chain(points) {
  const rows = rowsOf(points);
  const { ms, value: ring } = await timed(() => (monotoneChain.default ?? monotoneChain)(rows));
  const twice = ring.reduce((sum, [x, y], i) => sum + x * ring.at(i - 1)[1] - y * ring.at(i - 1)[0], 0);
  return { ms, measure: Math.abs(twice) / 2 };
}

async function manifold(points) {
  const lib = await initManifold();
  lib.setup();
  const vector = new lib.Vector_vec3();
  for (const [x, y, z] of rowsOf(points)) vector.push_back({ x, y, z });
  const { ms, value } = await timed(() => lib._manifoldHullPoints(vector));
  return { ms, measure: value.volume() };
}

/** By Qhull's own clock, which leaves out reading the input and taking the volume. */
async function qhull(points) {
  const rows = rowsOf(points);
  const input = `${points.dimension}\n${rows.length}\n${rows.map((row) => row.join(' ')).join('\n')}\n`;
  const run = (...options) => spawnSync('qconvex', options, { input, encoding: 'utf8' });
  const sizes = run('FS');
  if (sizes.error) return null;
  const { ms } = await median(() => ({
    ms: 1000 * Number(run('s').stderr.match(/compute hull \(after input\):\s*(\S+)/)[1]),
  }));
  return { ms, measure: Number(sizes.stdout.trim().split(/\s+/).at(-1)) };
}

export const PEERS = {
  'geos-wasm': geos,
  'monotone-chain-convex-hull': chain,
  'manifold-3d': manifold,
  qhull,
};
