import type { Points } from '../points.js';
import { incrementalHull } from './incremental.js';
import type { RawHull } from './raw-hull.js';
import { type Selection, sampleOf, sizeOf } from './selection.js';
import { buildSieve, type Sieve } from './sieve.js';

const FIRST_SAMPLE = 128;

/**
 * By dimension: the most points to sample, and the most bits a side for the grid. Above these dimensions a hull
 * small enough to test against holds almost none of the points.
 */
const EFFORT: Record<number, { sample: number; bits: number }> = {
  2: { sample: 2048, bits: 5 },
  3: { sample: 8192, bits: 4 },
  4: { sample: 1024, bits: 3 },
  5: { sample: 256, bits: 2 },
};

function sampleSize({ dimension }: Points, selection: Selection): number {
  return Math.min(EFFORT[dimension]?.sample ?? 0, sizeOf(selection) >> 6);
}

export function isWorthSifting(points: Points, selection: Selection): boolean {
  return sampleSize(points, selection) >= Math.max(64, 2 ** (points.dimension + 3));
}

function hullOfSample(points: Points, selection: Selection, count: number): RawHull {
  return incrementalHull(points, sampleOf(selection, count), Infinity);
}

/** Whether a small sample has points to spare, as a solid cloud does and a sphere does not. */
export function hasInterior(points: Points, selection: Selection): boolean {
  return hullOfSample(points, selection, FIRST_SAMPLE).vertices.length <= 0.9 * FIRST_SAMPLE;
}

/** A sieve from the hull of a sample; null where a filter would not pay. */
export function runPilot(points: Points, selection: Selection): Sieve | null {
  if (!isWorthSifting(points, selection) || !hasInterior(points, selection)) return null;
  const { dimension } = points;
  const bits = Math.min(EFFORT[dimension].bits, Math.floor(Math.log2(sizeOf(selection) / 16) / dimension));
  return buildSieve(points, hullOfSample(points, selection, sampleSize(points, selection)), bits);
}
