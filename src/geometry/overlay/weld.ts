/**
 * Lays the edges of tangles on one path, by snap rounding with input vertices for pixels. The ends of tangled edges
 * become pins, each in a small square, and every edge that meets a square is led through its pin. Edges that ran
 * together then have equal pieces, and no new point is made. It happens once, before any cutting, which is why it need
 * not keep pieces monotone: whatever it leaves crossed, the cutting finds.
 */

import { checkpoint } from '../../base/cancellation.js';
import { FloatList } from '../../base/growable.js';
import { ListTable } from '../../base/lists.js';
import { joinFloats, sharedInts } from '../../base/memory.js';
import { samePoint } from '../equal-points.js';
import { precedes } from '../points.js';
import { type Findings, FindingsList } from './findings.js';
import type { Edges } from './frame.js';
import type { Grid } from './grid.js';
import { allEdges, type Linework, TANGLED } from './linework.js';
import { APART, largestCoordinate, meet, sideOf } from './meeting.js';
import { PairSearch, type Quota } from './pair-search.js';
import { spanOf } from './tangles.js';

/**
 * Half the side of a square is at most this share of its edge's largest coordinate. That is far wider than a tangle,
 * so its edges all meet the same squares, and far inside the 1e-12 by which a result may be snapped.
 */
const REACH = 2 ** -42;

/** After the linework's own points, each pin has six: its square, closed and counter-clockwise, and then itself. */
const POINTS_A_PIN = 6;
const CORNERS = [-1, -1, 1, -1, 1, 1, -1, 1, -1, -1, 0, 0];

/** The pins, as x, y and half a side. Ends that are much nearer together than that share the least of them. */
function choosePins({ xy, flags }: Linework): Float64Array {
  const pins = new FloatList();
  const cells = new ListTable();
  const cell = new Float64Array(3);
  const key = new Int32Array(cell.buffer);
  for (let edge = 0; edge < flags.length; edge++) {
    if ((edge & 0x3fff) === 0) checkpoint();
    if (!(flags[edge] & TANGLED)) continue;
    // The thirds keep round numbers, which data favours, away from where sizes and cells change.
    const half = REACH * 2 ** Math.floor(Math.log2(largestCoordinate(xy, edge)) - 1 / 3);
    for (let end = 2 * edge; end <= 2 * edge + 2; end += 2) {
      const x = xy[end] + 0;
      const y = xy[end + 1] + 0;
      cell[0] = Math.floor((2 * x) / half + 1 / 3);
      cell[1] = Math.floor((2 * y) / half + 1 / 3);
      cell[2] = half;
      const at = 3 * cells.intern(key);
      if (at === pins.length) {
        pins.push(x);
        pins.push(y);
        pins.push(half);
      } else if (x < pins.data[at] || (x === pins.data[at] && y < pins.data[at + 1])) {
        pins.data[at] = x;
        pins.data[at + 1] = y;
      }
    }
  }
  return pins.view();
}

/** The edges of linework whose tangles are flagged, and after them the sides of the pins' squares. */
export function edgesAndSquares(linework: Linework): Edges {
  const pins = choosePins(linework);
  const count = pins.length / 3;
  const own = allEdges(linework).ids;
  const squares = new Float64Array(2 * POINTS_A_PIN * count);
  const ids = sharedInts(own.length + 4 * count);
  ids.set(own);
  for (let pin = 0; pin < count; pin++) {
    for (let k = 0; k < CORNERS.length; k++)
      squares[2 * POINTS_A_PIN * pin + k] = pins[3 * pin + (k & 1)] + CORNERS[k] * pins[3 * pin + 2];
    for (let side = 0; side < 4; side++)
      ids[own.length + 4 * pin + side] = linework.flags.length + POINTS_A_PIN * pin + side;
  }
  return { xy: joinFloats([linework.xy, squares]), ids };
}

const point = new Float64Array(4);

function isInSquare(xy: Float64Array, square: number, p: number): boolean {
  const at = 2 * square;
  const x = xy[2 * p];
  const y = xy[2 * p + 1];
  return x >= xy[at] && x <= xy[at + 4] && y >= xy[at + 1] && y <= xy[at + 5];
}

class PinSearch extends PairSearch {
  readonly cuts = new FindingsList(2, 0);

  constructor(
    grid: Grid,
    quota: Quota,
    private readonly firstSquare: number,
  ) {
    super(grid, quota, firstSquare, false);
  }

  visit(edge: number, side: number): void {
    const { xy } = this;
    const square = side - ((side - this.firstSquare) % POINTS_A_PIN);
    const pin = square + POINTS_A_PIN - 1;
    // An edge that passes through meets two sides. The one that it leaves by counts, going from its lesser end.
    const greater = edge + +precedes(xy, edge, edge + 1);
    if (sideOf(xy, side, greater) >= 0 && !isInSquare(xy, square, greater)) return;
    if (samePoint(xy, edge, pin) || samePoint(xy, edge + 1, pin)) return;
    // A tiny polygon keeps its shape beside a huge tangle.
    if (spanOf(xy, edge) < 2 * spanOf(xy, side)) return;
    if (meet(xy, edge, side, point) === APART || !this.owns(point)) return;
    this.found++;
    const to = this.cuts.add(edge);
    this.cuts.values[to] = xy[2 * pin];
    this.cuts.values[to + 1] = xy[2 * pin + 1];
  }
}

/** The pins, as (x, y), that edges must pass through, from the bands of a grid of `edgesAndSquares` that this task claims. */
export function findPins(grid: Grid, { flags }: Linework, quota: Quota): Findings[] {
  const search = new PinSearch(grid, quota, flags.length);
  search.search();
  return search.cuts.finish();
}
