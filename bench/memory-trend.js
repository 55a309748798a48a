import { byteSize } from '../dist/cli/table.js';

/** In less time, heaps and caches are still finding their size. */
const LEAST_SECONDS = 120;
const ALLOWED_GROWTH = 1.1;

const middle = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Whether resident memory, sampled once a second, has levelled off. It leaps with every large request, so this
 * compares the medians of the run's quarters. The first quarter is left out as the time that it takes to fill.
 * `isLevel` is null if the run is too short to say.
 */
export function judgeMemory(samples) {
  const quarter = samples.length / 4;
  if (quarter < 1) return { isLevel: null, words: 'was not sampled' };
  const medians = [0, 1, 2, 3].map((i) => middle(samples.slice(i * quarter, (i + 1) * quarter)));
  const figures = `by quarter of the run: ${medians.map(byteSize).join(', ')}`;
  if (samples.length < LEAST_SECONDS)
    return { isLevel: null, words: `is not judged in under ${LEAST_SECONDS} s; ${figures}` };
  const isLevel = medians[3] <= ALLOWED_GROWTH * medians[1];
  return { isLevel, words: `${isLevel ? 'is level' : 'grows'}; ${figures}` };
}
