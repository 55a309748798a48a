import type { Points } from '../points.js';
import { incrementalHull } from './incremental.js';
import type { RawHull } from './raw-hull.js';
import { type Selection, sampleOf, sizeOf } from './selection.js';
import { buildSieve, type Sieve } from './sieve.js';

/** What a sample tells of the whole input. */
export interface Pilot {
  /** Null where a filter would not pay. */
  sieve: Sieve | null;
}

const FIRST_SAMPLE = 128;
const LEAST_INPUT = 4096;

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

export function isWorthSifting({ dimension }: Points, selection: Selection): boolean {
  return dimension in EFFORT && sizeOf(selection) >= LEAST_INPUT;
}

export function runPilot(points: Points, selection: Selection): Pilot {
  const size = sizeOf(selection);
  const effort = EFFORT[points.dimension];
  if (!isWorthSifting(points, selection)) return { sieve: null };
  const hullOf = (count: number): RawHull => incrementalHull(points, sampleOf(selection, count), Infinity);
  const extremeShare = hullOf(FIRST_SAMPLE).vertices.length / FIRST_SAMPLE;
  const sample = Math.min(effort.sample, size >> 6);
  if (extremeShare > 0.9 || sample < 2 ** (points.dimension + 3)) return { sieve: null };
  const bits = Math.min(effort.bits, Math.floor(Math.log2(size / 16) / points.dimension));
  return { sieve: buildSieve(points, hullOf(sample), bits) };
}
