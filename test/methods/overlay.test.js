import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { createArena, useArena } from '../../dist/base/memory.js';
import { overlay } from '../../dist/geometry/overlay/overlay.js';
import { combinePolygons } from '../../dist/methods/overlay/polygons.js';
import { operandsOf } from '../geometry/overlay/drive.js';
import { SplittingExecutor } from '../support/in-parts.js';
import { mapPoints, multiPolygon, rotation } from '../support/overlay-inputs.js';
import { runs } from '../support/random.js';

const point = fc.tuple(fc.integer({ min: -2, max: 3 }), fc.integer({ min: -2, max: 3 }));
const shape = fc.array(
  fc.array(fc.array(point, { minLength: 3, maxLength: 6 }), { minLength: 1, maxLength: 2 }),
  {
    maxLength: 3,
  },
);
const plain = (polygons) => Object.values(polygons).map((array) => [...array]);

function usedArena() {
  const arena = createArena(2 ** 18);
  new Int32Array(arena.buffer, 64).set(new Int32Array(2 ** 16 - 16).map((_, i) => i % 7));
  return { ...arena, dirty: 2 ** 18 };
}

afterEach(() => useArena(null));

test('untidy rings give one answer in any number of parts, whatever an earlier request left in memory', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(shape, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('union', 'intersection', 'difference', 'xor'),
      fc.constantFrom((p) => p, rotation(1)),
      fc.integer({ min: 1, max: 7 }),
      async (shapes, op, move, workers) => {
        useArena(usedArena());
        const operands = operandsOf({
          op,
          operands: shapes.map((rings) => multiPolygon(...mapPoints(rings, move))),
        });
        const executor = Object.assign(new SplittingExecutor(workers), { workers });
        const { polygons } = await combinePolygons(executor, operands, 1e6);
        expect(plain(polygons)).toEqual(plain(overlay(operands)));
      },
    ),
    runs(100),
  ));
