/**
 * The uniform grid in space. A triangle is entered in every cell that its box meets, and a crowded cell gets a grid of
 * its own. An entry is eight times the triangle, plus a bit for each axis on which its box starts in that cell. Two
 * boxes that overlap share just one cell in which one or the other starts on every axis, so no pair is met twice.
 */

import { checkpoint } from '../../base/cancellation.js';
import { type Lists, listAt } from '../../base/lists.js';
import { joinInts, sharedInts } from '../../base/memory.js';
import { sampleIndices } from '../../base/random.js';
import { clamp } from '../overlay/frame.js';

export const STARTS_HERE = 7;

/** A cell with no more entries than this is not divided. */
export const CROWD = 64;
const MAX_CELLS = 4096;
const MAX_SIDE = 1024;
const MAX_DEPTH = 24;
const MAX_SAMPLE = 2048;

/** How small cells may be: their least length, in mean triangles, and the most cells that the mean triangle is in. */
const LEAST_SPAN = 2.5;
const MOST_ENTRIES = 5;

/** Cells on the rim reach to infinity. So any frame is right, and the cell is monotone in the coordinate. */
export interface Frame {
  low: Float64Array;
  scale: Float64Array;
  sides: number[];
}

export interface Grid {
  frame: Frame;
  /** For each run of triangles, its entries in each cell. */
  deals: Lists[];
}

const EVERYWHERE = [-Infinity, -Infinity, -Infinity, Infinity, Infinity, Infinity];

export function triangleIn(entry: number): number {
  return entry >> 3;
}

export function cellCount({ sides }: Frame): number {
  return sides[0] * sides[1] * sides[2];
}

/** An infinite value on an axis of one slab gives NaN, and so slab 0. */
export function slabOf({ low, scale, sides }: Frame, axis: number, value: number): number {
  return clamp((value - low[axis]) * scale[axis], sides[axis]);
}

function meanEntries(boxes: Float64Array, sample: number[], frame: Frame): number {
  let total = 0;
  for (const triangle of sample) {
    let cells = 1;
    for (let axis = 0; axis < 3; axis++)
      cells *=
        1 +
        slabOf(frame, axis, boxes[6 * triangle + 3 + axis]) -
        slabOf(frame, axis, boxes[6 * triangle + axis]);
    total += cells;
  }
  return total / sample.length;
}

/** A frame of at most about `most` cells, shaped like the sampled triangles where they lie within `region`. */
function planFrame(boxes: Float64Array, sample: number[], region: number[], most: number): Frame {
  const low = new Float64Array(3);
  const lengths = new Float64Array(3);
  const room = [0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    let least = Infinity;
    let greatest = -Infinity;
    let total = 0;
    for (const triangle of sample) {
      const from = Math.max(boxes[6 * triangle + axis], region[axis]);
      const to = Math.min(boxes[6 * triangle + 3 + axis], region[3 + axis]);
      least = Math.min(least, from);
      greatest = Math.max(greatest, to);
      total += Math.max(0, to - from);
    }
    const length = greatest - least;
    if (!(length > 2 ** -1000 && length < Infinity)) continue;
    low[axis] = least;
    lengths[axis] = length;
    room[axis] = Math.min(MAX_SIDE, length / ((LEAST_SPAN * total) / sample.length));
  }
  for (let limit = Math.min(most, MAX_CELLS); ; limit /= 4) {
    const sides = [1, 1, 1];
    for (;;) {
      let axis = room[1] / sides[1] > room[0] / sides[0] ? 1 : 0;
      if (room[2] / sides[2] > room[axis] / sides[axis]) axis = 2;
      if (sides[axis] + 1 > room[axis] || sides[0] * sides[1] * sides[2] >= limit) break;
      sides[axis]++;
    }
    const frame = {
      low,
      sides,
      scale: lengths.map((length, axis) => (length > 0 ? sides[axis] / length : 0)),
    };
    if (limit <= 1 || meanEntries(boxes, sample, frame) <= MOST_ENTRIES) return frame;
  }
}

/** The top grid is coarse: a cell is a share of work, and its own grid is built in a cache by whoever takes it. */
export function planGrid(boxes: Float64Array, facings: Uint8Array): Frame {
  const count = facings.length;
  const sample = sampleIndices(count, Math.min(count, MAX_SAMPLE)).filter(
    (triangle) => facings[triangle] !== 0,
  );
  return planFrame(boxes, sample, EVERYWHERE, Math.max(Math.min(count / CROWD, 256), count / 512));
}

/** For each axis, about how many cells and triangles' boxes a line along it meets on its way through the grid. */
export function estimateDepths(boxes: Float64Array, { scale, sides }: Frame): number[] {
  const sample = sampleIndices(boxes.length / 6, Math.min(boxes.length / 6, MAX_SAMPLE));
  const stride = boxes.length / 6 / sample.length;
  const depths = [...sides];
  for (const triangle of sample) {
    const shares = sides.map((count, axis) =>
      Math.min(1, ((boxes[6 * triangle + 3 + axis] - boxes[6 * triangle + axis]) * scale[axis]) / count || 0),
    );
    for (let axis = 0; axis < 3; axis++)
      depths[axis] += stride * shares[(axis + 1) % 3] * shares[(axis + 2) % 3];
  }
  return depths;
}

/** Counts each cell's entries, and writes each entry's first and last cell to `reach`, ten bits an axis. */
function countEntries(
  boxes: Float64Array,
  entries: Int32Array,
  frame: Frame,
  reach: Int32Array,
  offsets: Int32Array,
): void {
  const [columns, rows, layers] = frame.sides;
  const [lowX, lowY, lowZ] = frame.low;
  const [scaleX, scaleY, scaleZ] = frame.scale;
  for (let i = 0; i < entries.length; i++) {
    if ((i & 0x3fff) === 0x3fff) checkpoint();
    const at = 6 * triangleIn(entries[i]);
    const x0 = clamp((boxes[at] - lowX) * scaleX, columns);
    const y0 = clamp((boxes[at + 1] - lowY) * scaleY, rows);
    const z0 = clamp((boxes[at + 2] - lowZ) * scaleZ, layers);
    const x1 = clamp((boxes[at + 3] - lowX) * scaleX, columns);
    const y1 = clamp((boxes[at + 4] - lowY) * scaleY, rows);
    const z1 = clamp((boxes[at + 5] - lowZ) * scaleZ, layers);
    reach[2 * i] = x0 | (y0 << 10) | (z0 << 20);
    reach[2 * i + 1] = x1 | (y1 << 10) | (z1 << 20);
    for (let z = z0; z <= z1; z++)
      for (let y = y0; y <= y1; y++) for (let x = x0; x <= x1; x++) offsets[(z * rows + y) * columns + x]++;
  }
}

function placeEntries(
  entries: Int32Array,
  [columns, rows]: number[],
  reach: Int32Array,
  { offsets, items }: Lists,
): void {
  for (let i = entries.length - 1; i >= 0; i--) {
    const first = reach[2 * i];
    const last = reach[2 * i + 1];
    for (let z = first >> 20, inZ = entries[i]; z <= last >> 20; z++, inZ &= ~4) {
      for (let y = (first >> 10) & 1023, inY = inZ; y <= ((last >> 10) & 1023); y++, inY &= ~2) {
        for (let x = first & 1023, entry = inY; x <= (last & 1023); x++, entry &= ~1)
          items[--offsets[(z * rows + y) * columns + x]] = entry;
      }
    }
  }
}

/** Sorts entries into the cells of a frame. */
function dealEntries(
  boxes: Float64Array,
  entries: Int32Array,
  frame: Frame,
  allocate: (length: number) => Int32Array,
): Lists {
  const offsets = allocate(cellCount(frame) + 1);
  const reach = allocate(2 * entries.length);
  countEntries(boxes, entries, frame, reach, offsets);
  for (let cell = 1; cell < offsets.length; cell++) offsets[cell] += offsets[cell - 1];
  const deal = { offsets, items: allocate(offsets[offsets.length - 1]) };
  placeEntries(entries, frame.sides, reach, deal);
  return deal;
}

/** Deals a range of triangles, less those of no area, into the top grid. */
export function dealTriangles(
  boxes: Float64Array,
  facings: Uint8Array,
  frame: Frame,
  start: number,
  end: number,
): Lists {
  const entries = sharedInts(end - start);
  let count = 0;
  for (let triangle = start; triangle < end; triangle++)
    if (facings[triangle] !== 0) entries[count++] = 8 * triangle + STARTS_HERE;
  return dealEntries(boxes, entries.subarray(0, count), frame, sharedInts);
}

/** A grid at any depth, within one task. */
export class Block {
  constructor(
    private readonly boxes: Float64Array,
    readonly grid: Grid,
    private readonly region = EVERYWHERE,
    private readonly depth = 0,
  ) {}

  entriesIn(cell: number): Int32Array {
    const { deals } = this.grid;
    return deals.length === 1 ? listAt(deals[0], cell) : joinInts(deals.map((deal) => listAt(deal, cell)));
  }

  /** The grid of a cell with these entries, or null if they are few, or so long that they would crowd its cells too. */
  divide(cell: number, entries: Int32Array): Block | null {
    if (entries.length <= CROWD || this.depth === MAX_DEPTH) return null;
    const { low, scale, sides } = this.grid.frame;
    const region = [...this.region];
    for (let axis = 0, rest = cell; axis < 3; rest = Math.floor(rest / sides[axis++])) {
      const slab = rest % sides[axis];
      if (slab > 0) region[axis] = low[axis] + slab / scale[axis];
      if (slab + 1 < sides[axis]) region[3 + axis] = low[axis] + (slab + 1) / scale[axis];
    }
    const size = Math.min(Math.max(entries.length >> 3, CROWD / 2), MAX_SAMPLE);
    const sample = sampleIndices(entries.length, size).map((i) => triangleIn(entries[i]));
    const frame = planFrame(this.boxes, sample, region, entries.length / 6);
    if (cellCount(frame) === 1) return null;
    const deal = dealEntries(this.boxes, entries, frame, (length) => new Int32Array(length));
    return new Block(this.boxes, { frame, deals: [deal] }, region, this.depth + 1);
  }
}
