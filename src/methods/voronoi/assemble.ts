/** The last steps of every planar diagram: rings go into site order, are mended, and have their vertices numbered. */
import type { Lists } from '../../base/lists.js';
import { joinInts } from '../../base/memory.js';
import { Recycler } from '../../base/recycler.js';
import type { Rings } from '../../geometry/voronoi/cells.js';
import type { Diagram } from '../../geometry/voronoi/diagram.js';
import { mendCells } from '../../geometry/voronoi/mend.js';
import type { Measures } from '../../geometry/voronoi/rings.js';
import type { Executor } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { numberVertices } from './number-vertices.js';
import { inSiteOrder, measuresInSiteOrder, type Part } from './site-order.js';

const mend = defineTask(
  'voronoi/mend',
  (input: {
    points: Float64Array;
    cells: Lists;
    box: Float64Array;
    measures: Measures;
    spoilt: Int32Array[];
  }) => mendCells(input.points, input.cells, input.box, input.measures, joinInts(input.spoilt).sort()),
);

const hasInfinity = defineTask('voronoi/overflow', (values: Float64Array) => values.includes(Infinity));

/** Whether any of the areas of cells in a box is infinite. */
export async function areasOverflow(
  executor: Executor,
  bbox: number[],
  areas: Float64Array,
): Promise<boolean> {
  return (
    2 * (bbox[2] - bbox[0]) * (bbox[3] - bbox[1]) === Infinity && executor.run('cells', hasInfinity, areas)
  );
}

interface Traced {
  parts: (Part & Rings)[];
  points: Float64Array;
  parents: Int32Array;
  bbox: number[];
  /** How many sites there are, with repeats and skipped ones. */
  count: number;
}

export async function assembleCells(
  executor: Executor,
  { parts, points, parents, bbox, count }: Traced,
  memory = new Recycler(),
): Promise<Omit<Diagram, 'duplicateOf' | 'neighbors' | 'edges'>> {
  const [traced, measures] = await Promise.all([
    inSiteOrder(executor, 'order', parts, count, parents, memory),
    executor.run('order', measuresInSiteOrder, { parts, count }),
  ]);
  let cells = traced;
  memory.give(...parts.map((part) => part.lists.items));
  let multipart = false;
  const spoilt = parts.map((part) => part.spoilt);
  if (spoilt.some(({ length }) => length > 0)) {
    const result = await executor.run('mend', mend, {
      points,
      cells,
      box: Float64Array.from(bbox),
      measures,
      spoilt,
    });
    ({ cells, multipart } = result);
    executor.count('mend', { cells: result.mended });
  }
  const vertices = await numberVertices(executor, cells.items, points, memory);
  const overflows = await areasOverflow(executor, bbox, measures.areas);
  return { bbox, vertices, cells, ...measures, multipart, overflows };
}
