import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { clipDiagram } from '../../dist/methods/voronoi/clip.js';
import { planarDiagram } from '../../dist/methods/voronoi/planar-diagram.js';
import { InlineExecutor } from '../../dist/parallel/executor.js';
import { checkClippedCells, checkSamples } from '../support/clipped-voronoi.js';
import { answerInParts } from '../support/in-parts.js';
import { box, mapPoints, multiPolygon, times } from '../support/overlay-inputs.js';
import { runs, seeded } from '../support/random.js';
import { assertSameAnswer } from '../support/server.js';
import { gridCorners, gridPoints, PLACEMENTS, spanned } from '../support/sites.js';

const half = fc.integer({ min: -2, max: 14 }).map((value) => value / 2);
const ring = fc.oneof(
  fc.array(fc.tuple(half, half), { minLength: 3, maxLength: 6 }),
  fc.tuple(half, half, half, half).map((sides) => box(...sides)),
);
/** Untidy polygons, whose edges run through sites and vertices and along bisectors. The first has some area for sure. */
const polygons = fc
  .array(fc.array(ring, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 })
  .map((rest) => [[box(-4, -4, -2, -2)], ...rest]);
const variant = fc.constantFrom(
  {},
  { farthest: true },
  { weights: true },
  { metric: 'manhattan' },
  { metric: 'chebyshev' },
);
const parts = fc.integer({ min: 2, max: 4 });

async function clipped(place, [grid, shapes, ends, options, split]) {
  const points = grid.map(place);
  const request = {
    points,
    clip: multiPolygon(...mapPoints(shapes, place)),
    bbox: ends ? spanned(ends.map(place)) : undefined,
    ...options,
    weights: options.weights && points.map((_, i) => (i % 3) / 4),
    include: ['neighbors', 'centroids'],
  };
  const result = await answerInParts('voronoi', request, 1);
  if (!options.farthest && !options.weights)
    assertSameAnswer(await answerInParts('voronoi', request, split), result);
  return { request, result, sharing: checkClippedCells(result, request.clip) };
}

const cases = fc.tuple(gridPoints, polygons, fc.option(gridCorners, { freq: 2 }), variant, parts);

describe('clipped cells of every variant', () => {
  test.each(['integers', 'decimals', 'turned', 'map'])('hold what brute force names: %s', (name) =>
    fc.assert(
      fc.asyncProperty(cases, async (drawn) => {
        const { request, result, sharing } = await clipped(PLACEMENTS[name], drawn);
        const random = seeded(drawn[0].length);
        checkSamples(
          request,
          result,
          times(40, () => PLACEMENTS[name]([9 * random() - 1.5, 9 * random() - 1.5])),
        );
        if (name === 'integers') expect(result.cells.map((cell) => cell.neighbors)).toEqual(sharing);
      }),
      runs(20),
    ),
  );

  test.each(['ulps apart', 'ulps about a power of two', 'huge', 'tiny', 'subnormal'])(
    'are valid and meet edge to edge: %s',
    (name) =>
      fc.assert(
        fc.asyncProperty(cases, async (drawn) => {
          await clipped(PLACEMENTS[name], drawn);
        }),
        runs(8),
      ),
  );

  test('slivers: a fan of cells an ulp thin, cut across', () =>
    fc.assert(
      fc.asyncProperty(cases, async ([close, ...rest]) => {
        const line = close.map(([x, y]) => [3 + (7 * x + y) * 2 ** -51, 3 + (7 * x + y) * 2 ** -50]);
        await clipped((point) => point, [[...line, [1, 5], [5, 0]], ...rest]);
      }),
      runs(15),
    ));
});

test('if the overlay disturbs a cell that was left out, it is run again with all of them', async () => {
  const executor = new InlineExecutor();
  const random = seeded(1);
  const layout = { coordinates: new Float64Array(400).map(random), weights: null, bbox: [0, 0, 1, 1] };
  const job = { layout, bounds: layout.bbox, route: 'incremental', farthest: false, include: ['neighbors'] };
  const diagram = await planarDiagram(executor, job);
  const region = {
    xy: Float64Array.of(0, 0, 1, 0.1, 0.3, 1, 0, 0),
    ringOffsets: Int32Array.of(0, 4),
    polygonOffsets: Int32Array.of(0, 1),
  };
  const usual = await clipDiagram(executor, diagram, region, 1e6);

  const gathered = [];
  const run = executor.run.bind(executor);
  executor.run = async (phase, task, input) => {
    const output = await run(phase, task, input);
    if (task.name === 'clip/gather' && gathered.push(output.sites.length) === 1) output.frontier--;
    return output;
  };
  const again = await clipDiagram(executor, diagram, region, 1e6);
  expect(gathered.map((count) => count === 200)).toEqual([false, true]);
  expect(again).toEqual(usual);
});
