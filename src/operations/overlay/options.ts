import { z } from 'zod';
import type { Warning } from '../../base/problem.js';
import { commonOptions, includeOption, pointOptions } from '../options.js';

/** The options of both overlay operations. */
export const planarOptions = {
  ...commonOptions,
  dimension: z
    .int()
    .min(2)
    .max(2)
    .optional()
    .describe('Keep the first two coordinates. Raw float64 needs it.'),
  invalid: pointOptions.invalid,
  include: includeOption(),
};

/** Few enough edges that even if every pair crosses, the work takes a few milliseconds. */
export const LIGHT_EDGES = 160;

export function emptyFeaturesWarning(count: number): Warning[] {
  if (count === 0) return [];
  return [
    {
      code: 'empty-features',
      message: `Features with a null or empty geometry add nothing: ${count} of them.`,
    },
  ];
}
