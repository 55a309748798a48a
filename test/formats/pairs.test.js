import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPlainPairs } from '../../dist/formats/json/pairs.js';
import { bareSource } from '../../dist/formats/source.js';
import { runs } from '../support/random.js';

const point = fc.tuple(fc.integer({ min: -20, max: 20 }), fc.constantFrom(0, 0.1, 1e21));
const texts = fc
  .tuple(fc.array(fc.tuple(point, point), { minLength: 1, maxLength: 4 }), fc.constantFrom(0, 1))
  .map(([pairs, indent]) => JSON.stringify(pairs, null, indent));

/** The numbers that the two stretches beside each possible cut give, or null. */
function readAtEveryCut(text) {
  const source = bareSource(new Uint8Array(Buffer.from(text)));
  const readings = Array.from({ length: text.length - 1 }, (_, i) => {
    const head = readPlainPairs({ source, start: 0, end: i + 1 });
    const tail = readPlainPairs({ source, start: i + 1, end: text.length });
    return head && tail && String([...head, ...tail]);
  });
  return [...new Set(readings)];
}

/** What JSON.parse finds, if it is pairs of 2-D points. */
function numbersOf(text) {
  const isTwo = (item, fits) => Array.isArray(item) && item.length === 2 && item.every(fits);
  try {
    const pairs = JSON.parse(text);
    return pairs.every((pair) => isTwo(pair, (end) => isTwo(end, Number.isFinite)))
      ? String(pairs.flat(2))
      : null;
  } catch {
    return null;
  }
}

test('pairs read alike wherever they are cut', () =>
  fc.assert(
    fc.property(texts, (text) => {
      expect(readAtEveryCut(text)).toEqual([numbersOf(text)]);
    }),
    runs(20),
  ));

test('no cut hides a fault from both stretches', () => {
  const insert = fc.constantFrom('', '[', ']', ',', '1', ',1', '[1,2],', 'null', ']]');
  fc.assert(
    fc.property(texts, fc.nat(), fc.nat(2), insert, (sound, place, length, inserted) => {
      const at = place % sound.length;
      const text = sound.slice(0, at) + inserted + sound.slice(at + length);
      expect(readAtEveryCut(text)).toEqual([numbersOf(text)]);
    }),
    runs(200),
  );
});
