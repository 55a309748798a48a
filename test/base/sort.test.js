import fc from 'fast-check';
import { expect, test } from 'vitest';
import { radixSort } from '../../dist/base/radix-sort.js';
import { sortByKey } from '../../dist/base/sort.js';
import { runs } from '../support/random.js';

test('radixSort is a stable sort on keys of any number of bits', () => {
  const property = (bits, list) => {
    const keys = list.map((key) => key >>> (32 - bits));
    const items = Int32Array.from(keys.keys());
    radixSort(Int32Array.from(keys), items, new Int32Array(2 * keys.length), bits);
    expect([...items]).toEqual([...keys.keys()].sort((a, b) => keys[a] - keys[b]));
  };
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 32 }), fc.array(fc.integer(), { size: 'medium' }), property),
    runs(300),
  );
});

test('sortByKey is a stable sort on keys of any spread', () => {
  const kinds = [
    fc.double({ noNaN: true }),
    fc.integer({ min: -5, max: 5 }),
    fc.nat(900).map((e) => 2 ** -e),
  ];
  const lists = fc.oneof(...kinds.map((key) => fc.array(key, { maxLength: 3000, size: 'max' })));
  fc.assert(
    fc.property(lists, (list) => {
      const items = Int32Array.from(list.keys());
      sortByKey(Float64Array.from(list), items);
      expect([...items]).toEqual(
        [...list.keys()].sort((a, b) => (list[a] < list[b] ? -1 : +(list[a] > list[b]))),
      );
    }),
    runs(60),
  );
});
