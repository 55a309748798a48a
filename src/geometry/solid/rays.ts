/**
 * Exact rays along an axis, from a point inside a triangle or piece. The point is nudged by (e, e^2, e^3), and again by
 * the opposite, for a symbolic e that is as small as need be. The two lie on either side of the triangle and on nothing
 * else, and their rays graze no edge.
 */
import { IntList } from '../../base/growable.js';
import { sharedInts } from '../../base/memory.js';
import type { Arrangement } from './arrangement.js';
import { type Bundle, bundleEntries, isMissed } from './bundles.js';
import { Block, CROWD, estimateDepths, type Grid, slabOf, triangleIn } from './grid.js';
import { Probe } from './probe.js';
import { facingOn, firstAxis } from './surface.js';

/** A cell that a ray has passed through, kept for the next. */
interface Visited {
  entries: Int32Array;
  block: Block | null;
  cells: Visited[];
  /** For each axis, how many rays have come, and once they are enough, the cell's triangles that they can cross. */
  rays: number[];
  bundled: { entries: Int32Array; bundle: Bundle | null }[];
}

/** Bundling a cell costs about as much as this many rays through it. */
const PATIENCE = 128;
/** A ray in the patch's own plane meets close calls, which cost about as much as this many crossings. */
const GRAZING_COST = 8;

function firstVisit(entries: Int32Array, block: Block | null): Visited {
  return { entries, block, cells: [], rays: [0, 0, 0], bundled: [] };
}

export class Rays {
  /** The triangles that each of the two rays crosses. */
  readonly ahead = new IntList();
  readonly behind = new IntList();
  private readonly probe: Probe;
  private readonly top: Visited;
  private readonly depths: number[];
  /** The last cast to have tried each triangle. */
  private readonly stamps: Int32Array;
  private casts = 0;
  private axis = 0;
  private way = 1;
  /** A box round the ray. */
  private readonly reach = new Float64Array(6);

  constructor(
    private readonly arrangement: Arrangement,
    private readonly grid: Grid,
  ) {
    this.probe = new Probe(arrangement);
    this.top = firstVisit(new Int32Array(0), new Block(arrangement.surface.boxes, grid));
    this.depths = estimateDepths(arrangement.surface.boxes, grid.frame);
    this.stamps = sharedInts(arrangement.cut.length);
  }

  /** Moves the rays' start into a triangle or piece. Gives the input triangle that it lies in the plane of, and faces as. */
  startIn(member: number): number {
    const plane = this.probe.moveInto(member);
    this.aim(this.arrangement.surface.facings[plane]);
    return plane;
  }

  /** Finds all the triangles that the rays cross. */
  cast(): void {
    this.casts++;
    this.ahead.length = this.behind.length = 0;
    this.traverse(this.top);
  }

  /** Finds only those in a range. */
  castAt(start: number, end: number): void {
    this.ahead.length = this.behind.length = 0;
    for (let triangle = start; triangle < end; triangle++) if (this.meetsBox(triangle)) this.cross(triangle);
  }

  /** What a crossed triangle adds to its operand's winding number at the ray's start. */
  turnsOf(triangle: number): number {
    return this.way * facingOn(this.arrangement.surface.facings[triangle], this.axis);
  }

  /** Takes the cheapest way out of the grid. */
  private aim(facing: number): void {
    const { low, scale, sides } = this.grid.frame;
    const { place, blur } = this.probe;
    let least = Infinity;
    for (let axis = 0; axis < 3; axis++) {
      const share = ((place[axis] - low[axis]) * scale[axis]) / sides[axis];
      const cost =
        Math.min(share, 1 - share) * this.depths[axis] + (facingOn(facing, axis) === 0 ? GRAZING_COST : 0);
      this.reach[axis] = place[axis] - blur[axis];
      this.reach[3 + axis] = place[axis] + blur[axis];
      if (axis > 0 && !(cost < least)) continue;
      least = cost;
      this.axis = axis;
      this.way = share < 0.5 ? -1 : 1;
    }
    this.reach[this.way > 0 ? 3 + this.axis : this.axis] = this.way * Infinity;
  }

  private traverse(visited: Visited): void {
    const { entries, block } = visited;
    if (block) {
      this.traverseBlock(block, visited.cells);
      return;
    }
    const { axis } = this;
    if (entries.length > CROWD && ++visited.rays[axis] === PATIENCE) {
      const { surface } = this.arrangement;
      const across = entries.filter((entry) => facingOn(surface.facings[triangleIn(entry)], axis) !== 0);
      visited.bundled[axis] = {
        entries: across,
        bundle: across.length > 0 ? bundleEntries(surface, across) : null,
      };
    }
    const bundled = visited.bundled[axis];
    if (!bundled) this.scan(entries, 0, entries.length);
    else if (bundled.bundle) this.traverseBundle(bundled.entries, bundled.bundle);
  }

  private traverseBundle(entries: Int32Array, bundle: Bundle): void {
    if (isMissed(bundle, this.reach, this.axis)) return;
    const { halves } = bundle;
    if (halves) {
      this.traverseBundle(entries, halves[0]);
      this.traverseBundle(entries, halves[1]);
    } else this.scan(entries, bundle.start, bundle.end);
  }

  private traverseBlock(block: Block, cells: Visited[]): void {
    const { reach } = this;
    const { frame } = block.grid;
    const [columns, rows] = frame.sides;
    for (let z = slabOf(frame, 2, reach[2]), z1 = slabOf(frame, 2, reach[5]); z <= z1; z++) {
      for (let y = slabOf(frame, 1, reach[1]), y1 = slabOf(frame, 1, reach[4]); y <= y1; y++) {
        for (let x = slabOf(frame, 0, reach[0]), x1 = slabOf(frame, 0, reach[3]); x <= x1; x++) {
          const cell = (z * rows + y) * columns + x;
          if (!cells[cell]) {
            const inside = block.entriesIn(cell);
            cells[cell] = firstVisit(inside, block.divide(cell, inside));
          }
          this.traverse(cells[cell]);
        }
      }
    }
  }

  private scan(entries: Int32Array, start: number, end: number): void {
    const { stamps } = this;
    for (let i = start; i < end; i++) {
      const triangle = triangleIn(entries[i]);
      if (!this.meetsBox(triangle) || stamps[triangle] === this.casts) continue;
      stamps[triangle] = this.casts;
      this.cross(triangle);
    }
  }

  private meetsBox(triangle: number): boolean {
    const { boxes } = this.arrangement.surface;
    const { reach } = this;
    const at = 6 * triangle;
    if (boxes[at] > reach[3] || boxes[at + 1] > reach[4] || boxes[at + 2] > reach[5]) return false;
    return !(boxes[at + 3] < reach[0] || boxes[at + 4] < reach[1] || boxes[at + 5] < reach[2]);
  }

  private cross(triangle: number): void {
    const { xyz, corners, facings } = this.arrangement.surface;
    const { axis, probe } = this;
    const facing = facings[triangle];
    const sign = facingOn(facing, axis);
    if (sign === 0) return;
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    // Bit 0 stands while the first ray may cross, and bit 1 the second. A tie goes to one of them.
    let live = 3;
    for (let k = 0; k < 3 && live !== 0; k++) {
      const a = corners[3 * triangle + k];
      const b = corners[3 * triangle + ((k + 1) % 3)];
      const turn = probe.turn(a, b, u, v);
      if (turn === -sign) return;
      if (turn === sign) continue;
      const byU = Math.sign(xyz[3 * a + v] - xyz[3 * b + v]);
      const byV = Math.sign(xyz[3 * b + u] - xyz[3 * a + u]);
      live &= (u < v ? byU || byV : byV || byU) === sign ? 1 : 2;
    }
    if (live === 0) return;
    const side = probe.side(triangle);
    const before = -sign * this.way;
    if (side === 0) live &= facingOn(facing, firstAxis(facing)) === before ? 1 : 2;
    else if (side !== before) return;
    if (live & 1) this.ahead.push(triangle);
    if (live & 2) this.behind.push(triangle);
  }
}
