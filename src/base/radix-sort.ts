import { checkpoint } from './cancellation.js';

const starts = new Int32Array(257);

function sortByByte(
  keys: Int32Array,
  items: Int32Array,
  toKeys: Int32Array,
  toItems: Int32Array,
  shift: number,
): void {
  starts.fill(0);
  for (let i = 0; i < keys.length; i++) starts[((keys[i] >>> shift) & 255) + 1]++;
  for (let byte = 0; byte < 256; byte++) starts[byte + 1] += starts[byte];
  for (let i = 0; i < keys.length; i++) {
    const to = starts[(keys[i] >>> shift) & 255]++;
    toKeys[to] = keys[i];
    toItems[to] = items[i];
  }
}

/**
 * Sorts `keys` in place as unsigned integers, stably, and moves `items` with them. It is several times as fast as
 * `sortByKey`. `scratch` has room for both.
 */
export function radixSort(keys: Int32Array, items: Int32Array, scratch: Int32Array): void {
  const spareKeys = scratch.subarray(0, keys.length);
  const spareItems = scratch.subarray(keys.length, 2 * keys.length);
  for (let shift = 0; shift < 32; shift += 16) {
    checkpoint();
    sortByByte(keys, items, spareKeys, spareItems, shift);
    sortByByte(spareKeys, spareItems, keys, items, shift + 8);
  }
}
