import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseNumber } from '../../dist/formats/parse-number.js';
import { MAX_NUMBER_BYTES, printNumber } from '../../dist/formats/print-number.js';
import { ulpsAbove } from '../support/exact.js';
import { runs, seeded } from '../support/random.js';

const out = new Float64Array(1);
const buffer = Buffer.alloc(MAX_NUMBER_BYTES);
const parse = (text) => (parseNumber(Buffer.from(text), 0, out, 0) === text.length ? out[0] : 'refused');
const view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
const print = (value) => buffer.toString('latin1', 0, printNumber(view, 0, Float64Array.of(value), 0));
const finite = fc.double({ noNaN: true, noDefaultInfinity: true });

test.each([
  '0',
  '-0',
  '-0.0e5',
  '1E+2',
  '9007199254740993',
  '9007199254740992.5',
  '1e23',
  '8.41e21',
  '4.9e-324',
  '2.4703282292062328e-324',
  '2.2250738585072011e-308',
  '1.7976931348623158e308',
  '1e999',
  '1e-999',
  '0e999999999999',
  '1.00000000000000011102230246251565404236316680908203125',
  '1.00000000000000011102230246251565404236316680908203126',
  `0.${'0'.repeat(400)}1e401`,
  `1${'0'.repeat(400)}e-400`,
])('parses %s as JSON.parse does', (text) => expect(parse(text)).toBe(JSON.parse(text)));

test.each(['', '-', '+1', '01', '.5', '1.', '1.e3', '1e', '1e+', '0x10', '1.2.3', 'NaN'])(
  'refuses %j',
  (text) => expect(parse(text)).toBe('refused'),
);

test('parses any decimal as JSON.parse does', () => {
  const decimal = fc
    .tuple(fc.bigInt(0n, 10n ** 20n), fc.stringMatching(/^[0-9]{1,18}$/), fc.integer({ min: -340, max: 320 }))
    .map(([whole, fraction, exponent]) => `${whole}.${fraction}e${exponent}`);
  const printed = fc
    .tuple(finite, fc.integer({ min: 1, max: 25 }))
    .map(([value, digits]) => value.toPrecision(digits));
  fc.assert(
    fc.property(fc.oneof(decimal, printed), (text) => Object.is(parse(text), JSON.parse(text))),
    runs(30_000),
  );
});

test('a fraction ends at the first byte that is no digit, or at the end of the data', () => {
  for (let digits = 1; digits <= 20; digits++) {
    const text = `-7.${'98765432109876543210'.slice(0, digits)}`;
    for (const next of ['', '/1234', ':1234', ' 1234', '\xb51234']) {
      const end = parseNumber(Buffer.from(text + next, 'latin1'), 0, out, 0);
      expect([end, out[0]]).toEqual([text.length, Number(text)]);
    }
  }
});

test('prints any float so that it parses back', () => {
  fc.assert(
    fc.property(finite, (value) => Object.is(JSON.parse(print(value)), value)),
    runs(20_000),
  );
  const edges = [];
  for (let e = -25; e < 55; e++) edges.push(2 ** e, Number(`1e${e}`));
  const near = edges.flatMap((edge) => [-2, -1, 0, 1, 2].map((steps) => ulpsAbove(edge, steps)));
  expect(near.map((value) => JSON.parse(print(value)))).toEqual(near);
});

test('everyday numbers make the round trip, and are no longer than JavaScript prints them', () => {
  const random = seeded(1);
  const wrong = [];
  for (let i = 0; i < 300_000; i++) {
    const full = (random() - 0.5) * 10 ** ((i % 18) - 6);
    const value = i % 3 ? full : Number(full.toPrecision(1 + (i % 17)));
    const text = print(value);
    if (Number(text) !== value || parse(text) !== value || text.length > String(value).length)
      wrong.push(value);
  }
  expect(wrong).toEqual([]);
});

test('integers and fractions print as JSON does, on each side of every power of ten', () => {
  const sizes = Array.from({ length: 10 }, (_, k) => [
    10 ** k - 1,
    10 ** k,
    10 ** k + 1,
    1.5 / 10 ** k,
  ]).flat();
  const values = [...sizes, 2 ** 31 - 1, 2 ** 31, Infinity].flatMap((size) => [size, 0 - size]);
  expect(values.map(print)).toEqual(values.map((value) => JSON.stringify(value)));
});
