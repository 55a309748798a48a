/**
 * Finds the pairs of edges in one cell whose boxes meet, 32 pairs a step. The cell is cut into strips each way, and
 * each strip has two sets of edges, as bits: those that begin by it, and those that have not ended before it. The
 * candidates for an edge are in all four of the sets at the sides of its box.
 */
import { type Box, clamp } from './frame.js';

/** A cell with more edges than this is crowded. */
export const SIEVE_CAPACITY = 128;

const STRIPS = 32;
const BEGUN_X = 0;
const BEGUN_Y = STRIPS;
const UNENDED_X = 2 * STRIPS;
const UNENDED_Y = 3 * STRIPS;
const SETS = 4 * STRIPS;

const boxes = new Float64Array(4 * SIEVE_CAPACITY);
const probes = new Int32Array(4 * SIEVE_CAPACITY);
/** The first word of every set, then the second, and so on. */
const sets = new Int32Array((SETS * SIEVE_CAPACITY) / 32);

/** What `siftBoxes` found, two edges a pair, good until the next call. */
export const siftedPairs = new Int32Array(SIEVE_CAPACITY * SIEVE_CAPACITY);

function fillSets(xy: Float64Array, ids: Int32Array, start: number, count: number, cell: Box): void {
  const left = cell[0];
  const bottom = cell[1];
  // Any scale that is not negative keeps the strips monotone, and NaN puts all in the first.
  const xScale = STRIPS / Math.abs(cell[2] - left);
  const yScale = STRIPS / Math.abs(cell[3] - bottom);
  const size = SETS * ((count + 31) >> 5);
  for (let i = 0; i < size; i++) sets[i] = 0;
  for (let j = 0; j < count; j++) {
    const q = ids[start + j];
    const backX = +(xy[2 * q] > xy[2 * q + 2]);
    const backY = +(xy[2 * q + 1] > xy[2 * q + 3]);
    const minX = xy[2 * (q + backX)];
    const minY = xy[2 * (q + backY) + 1];
    const maxX = xy[2 * (q + 1 - backX)];
    const maxY = xy[2 * (q + 1 - backY) + 1];
    boxes[4 * j] = minX;
    boxes[4 * j + 1] = minY;
    boxes[4 * j + 2] = maxX;
    boxes[4 * j + 3] = maxY;
    const west = clamp((minX - left) * xScale, STRIPS);
    const south = clamp((minY - bottom) * yScale, STRIPS);
    const east = clamp((maxX - left) * xScale, STRIPS);
    const north = clamp((maxY - bottom) * yScale, STRIPS);
    const word = SETS * (j >> 5);
    sets[word + BEGUN_X + west] |= 1 << j;
    sets[word + BEGUN_Y + south] |= 1 << j;
    sets[word + UNENDED_X + east] |= 1 << j;
    sets[word + UNENDED_Y + north] |= 1 << j;
    probes[4 * j] = BEGUN_X + east;
    probes[4 * j + 1] = BEGUN_Y + north;
    probes[4 * j + 2] = UNENDED_X + west;
    probes[4 * j + 3] = UNENDED_Y + south;
  }
  for (let word = 0; word < size; word += SETS) {
    for (let up = word + 1, down = word + STRIPS - 2; down >= word; up++, down--) {
      sets[BEGUN_X + up] |= sets[BEGUN_X + up - 1];
      sets[BEGUN_Y + up] |= sets[BEGUN_Y + up - 1];
      sets[UNENDED_X + down] |= sets[UNENDED_X + down + 1];
      sets[UNENDED_Y + down] |= sets[UNENDED_Y + down + 1];
    }
  }
}

/**
 * Sifts `count` edges of `ids` from `start`, and gives the length filled in `siftedPairs`. If `firsts` is not 0,
 * each pair has one of the first so many edges and one of the rest.
 */
export function siftBoxes(
  xy: Float64Array,
  ids: Int32Array,
  start: number,
  count: number,
  firsts: number,
  cell: Box,
): number {
  fillSets(xy, ids, start, count, cell);
  let length = 0;
  for (let j = firsts; j < count; j++) {
    const before = firsts || j;
    for (let base = 0, word = 0; base < before; base += 32, word += SETS) {
      let bits = sets[word + probes[4 * j]] & sets[word + probes[4 * j + 1]];
      bits &= sets[word + probes[4 * j + 2]] & sets[word + probes[4 * j + 3]];
      if (before - base < 32) bits &= ~(-1 << (before - base));
      while (bits !== 0) {
        const bit = 31 - Math.clz32(bits);
        bits ^= 1 << bit;
        const i = base + bit;
        siftedPairs[length] = ids[start + i];
        siftedPairs[length + 1] = ids[start + j];
        const across = +(boxes[4 * i] <= boxes[4 * j + 2]) & +(boxes[4 * i + 2] >= boxes[4 * j]);
        length +=
          2 * (across & +(boxes[4 * i + 1] <= boxes[4 * j + 3]) & +(boxes[4 * i + 3] >= boxes[4 * j + 1]));
      }
    }
  }
  return length;
}
