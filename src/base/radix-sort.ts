import { checkpoint } from './cancellation.js';

/** With more buckets than this allows, their ends would not all stay in the first cache. */
const MOST_DIGIT_BITS = 11;

const starts = new Int32Array((1 << MOST_DIGIT_BITS) + 1);

function sortByDigit(
  keys: Int32Array,
  items: Int32Array,
  toKeys: Int32Array,
  toItems: Int32Array,
  shift: number,
  mask: number,
): void {
  starts.fill(0, 0, mask + 2);
  for (let i = 0; i < keys.length; i++) starts[((keys[i] >>> shift) & mask) + 1]++;
  for (let digit = 0; digit < mask; digit++) starts[digit + 1] += starts[digit];
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const to = starts[(key >>> shift) & mask]++;
    toKeys[to] = key;
    toItems[to] = items[i];
  }
}

/**
 * Sorts `keys` in place as unsigned integers of so many `bits`, stably, and moves `items` with them. It is several times
 * as fast as `sortByKey`. `scratch` has room for both.
 */
export function radixSort(keys: Int32Array, items: Int32Array, scratch: Int32Array, bits: number): void {
  const spareKeys = scratch.subarray(0, keys.length);
  const spareItems = scratch.subarray(keys.length, 2 * keys.length);
  const step = Math.ceil(bits / (bits > 2 * MOST_DIGIT_BITS ? 4 : 2));
  const mask = (1 << step) - 1;
  for (let shift = 0; shift < bits; shift += 2 * step) {
    checkpoint();
    sortByDigit(keys, items, spareKeys, spareItems, shift, mask);
    sortByDigit(spareKeys, spareItems, keys, items, shift + step, mask);
  }
}
