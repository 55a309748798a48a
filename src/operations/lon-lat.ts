/** What operations on the sphere share: the radius, and the reading of points as longitude and latitude. */
import { z } from 'zod';
import { Problem } from '../base/problem.js';
import type { PointSet, Source } from '../formats/source.js';
import type { Executor } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';

/** The Earth's mean radius in metres. */
export const EARTH_RADIUS = 6371008.8;

export const radiusOption = z
  .number()
  .positive()
  .optional()
  .describe(`With surface=sphere: its radius. The default is ${EARTH_RADIUS}, the Earth's in metres.`);

const findBadLatitude = defineTask('sphere/latitudes', (lonLat: Float64Array) => {
  for (let at = 1; at < lonLat.length; at += 2) if (Math.abs(lonLat[at]) > 90) return at >> 1;
  return -1;
});

/** Refuses points that are not [longitude, latitude]. `noun` names one of them, with a capital. */
export async function requireLonLat(
  executor: Executor,
  points: PointSet,
  source: Source,
  noun: string,
): Promise<void> {
  const whole = source.pointer ? { pointer: source.pointer } : {};
  if (points.dimension !== 2) {
    throw new Problem(
      'invalid-input',
      `On the sphere a point is [longitude, latitude], and these have ${points.dimension} coordinates. Set dimension=2 to keep the first two.`,
      whole,
    );
  }
  const bad = await executor.run('decode', findBadLatitude, points.coordinates);
  if (bad < 0) return;
  throw new Problem(
    'invalid-input',
    `${noun} ${bad} has latitude ${points.coordinates[2 * bad + 1]}, which is past 90 degrees. Are the columns swapped? Send [longitude, latitude].`,
    source.format === 'json' && !points.attributes ? { pointer: `${source.pointer}/${bad}/1` } : whole,
  );
}
