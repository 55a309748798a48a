/** Manhattan and Chebyshev cells, cut to a box and rounded. */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList, IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { sortDistinct } from '../../base/sort.js';
import { toInteger } from '../exact/dyadic.js';
import { RIM } from './diagram.js';
import { type Corner, cutToBox } from './octilinear.js';
import { nearestFloat, ShortSums, type Sum } from './short-sums.js';
import { SquareTracer } from './square-tracer.js';
import type { SquareTree } from './square-tree.js';

/** A uniform cell has 12 corners. */
const ROOM_A_CELL = 25;

export interface SquareCells {
  sites: Int32Array;
  /** Each cell's corners, from `offsets[i]` up to `offsets[i + 1]`. Several pieces are joined by edges that cancel. */
  xy: Float64Array;
  offsets: Int32Array;
  neighbors: Lists;
}

/** Appends a ring's corners if, as rounded, all are inside the open box; and says whether they are. */
function appendInside(
  sums: ShortSums,
  ring: Corner<Sum>[],
  exponent: number,
  bbox: number[],
  xy: FloatList,
): boolean {
  xy.reserve(2 * ring.length);
  let at = xy.length;
  for (const corner of ring) {
    const x = sums.nearest(corner.x, exponent);
    const y = sums.nearest(corner.y, exponent);
    if (!(x > bbox[0] && y > bbox[1] && x < bbox[2] && y < bbox[3])) return false;
    xy.data[at++] = x;
    xy.data[at++] = y;
  }
  xy.length = at;
  return true;
}

/** Adds the sites across a ring's edges as one list, ascending and with no repeats. */
function listOwners(ring: { owner: number }[], lists: ListsBuilder): void {
  const { items } = lists;
  const start = items.length;
  for (const { owner } of ring) if (owner !== RIM) items.push(owner);
  items.length = sortDistinct(items.data, start, items.length);
  lists.close();
}

/** The cells, within a box, of a range of the tree's points. */
export function traceSquareCells(tree: SquareTree, bbox: number[], start: number, end: number): SquareCells {
  const exponent = tree.unit - (tree.turned ? 2 : 1);
  const box = bbox.map((value) => toInteger(value, exponent));
  const sums = new ShortSums(tree.digitCount);
  const tracer = new SquareTracer(tree, sums);
  const [sites, offsets] = [new IntList(end - start), new IntList(end - start + 1)];
  const xy = new FloatList(ROOM_A_CELL * (end - start));
  const neighbors = new ListsBuilder(ROOM_A_CELL + 6 * (end - start));
  offsets.push(0);
  for (let p = start; p < end; p++) {
    if ((p & 0x3f) === 0) checkpoint();
    if (tree.sites[p] >= tree.inputCount) continue;
    const ring = tracer.trace(p);
    if (appendInside(sums, ring, exponent, bbox, xy)) listOwners(ring, neighbors);
    else {
      const exact = ring.map(({ x, y, owner }) => ({ x: sums.toInteger(x), y: sums.toInteger(y), owner }));
      const cut = cutToBox(exact, box);
      for (const { x, y } of cut) {
        xy.push(nearestFloat(x, exponent));
        xy.push(nearestFloat(y, exponent));
      }
      listOwners(cut, neighbors);
    }
    sites.push(tree.sites[p]);
    offsets.push(xy.length / 2);
  }
  return { sites: sites.share(), xy: xy.share(), offsets: offsets.share(), neighbors: neighbors.share() };
}
