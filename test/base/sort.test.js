import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortByKey } from '../../dist/base/sort.js';
import { runs } from '../support/random.js';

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
