import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addDigits, digitsFor, ShortSums } from '../../dist/geometry/voronoi/short-sums.js';
import { runs } from '../support/random.js';

const mantissa = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.maxSafeInteger());

test.each([0, 40, 200])('sums of terms up to %i bits apart are exact, and round to nearest', (spread) => {
  const term = fc.tuple(mantissa, fc.nat(spread)).map(([value, shift]) => value * 2 ** shift);
  const count = digitsFor(53 + spread);
  fc.assert(
    fc.property(
      fc.array(term, { minLength: 1, maxLength: 16 }),
      fc.integer({ min: -1, max: 1 }),
      (terms, nudge) => {
        const sums = new ShortSums(count);
        const load = (value) => {
          const digits = new Float64Array(count);
          addDigits(value / 8, 3, digits, 0, count);
          return sums.load(digits, 0, 1, 0);
        };
        const total = terms.map(load).reduce((a, b) => sums.plus(a, b));
        const exact = terms.reduce((sum, value) => sum + BigInt(value), 0n);
        expect(sums.toInteger(total)).toBe(exact);
        expect(sums.nearest(total, -2)).toBe(Number(exact) / 4);
        expect(sums.compare(sums.plus(total, load(nudge)), total)).toBe(nudge);
        const rounded = BigInt(Number(exact));
        expect(sums.compare(total, load(Number(exact)))).toBe(Math.sign(Number(exact - rounded)));
      },
    ),
    runs(60),
  );
});
