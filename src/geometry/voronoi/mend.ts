/**
 * Mends the cells that rounding has made touch, cross or invert themselves, which happens only where a cell is
 * about an ulp thin. In such a ring, the vertex and the edge that are closest collapse: the edge is routed through
 * the vertex, or two vertices become one, in every cell that has them. Edges that then cancel are dropped.
 *
 * Each step keeps every inner edge matched by its reverse and the rest on the rim, so once all rings are simple and
 * counter-clockwise they tile the box. Each step removes a vertex, moves one onto the rim for good, or replaces an
 * edge with shorter ones, so the steps end. They depend on coordinates and sites alone, never on a point's number.
 */

import { checkpoint } from '../../base/cancellation.js';
import { type Lists, listAt, listCount, transpose } from '../../base/lists.js';
import { sharedInts } from '../../base/memory.js';
import { toIntegers, toScaled } from '../exact/dyadic.js';
import { precedes } from '../points.js';
import { NEXT_POLYGON } from './diagram.js';
import { findContact, isCounterClockwise, leastPosition, type Measures, measureExactly } from './rings.js';

/** `vertex` joins the edge from `from` to `to`; or, if those are one vertex, becomes it. */
interface Collapse {
  vertex: number;
  from: number;
  to: number;
  /** The logarithm of the squared distance. */
  gap: number;
}

function log2(integer: bigint): number {
  const { value, exponent } = toScaled(integer);
  return Math.log2(value) + exponent;
}

/** The same edges, less those that cancel, as rings that repeat no vertex. */
function retrace(rings: number[][]): number[][] {
  if (rings.length === 1 && rings[0].length > 2 && new Set(rings[0]).size === rings[0].length) return rings;
  const heads = new Map<number, number[]>();
  for (const ring of rings) {
    for (const [i, from] of ring.entries()) {
      const to = ring[(i + 1) % ring.length];
      const reverse = heads.get(to)?.indexOf(from) ?? -1;
      if (reverse >= 0) heads.get(to)?.splice(reverse, 1);
      else if (from !== to) heads.set(from, [...(heads.get(from) ?? []), to]);
    }
  }
  const loops: number[][] = [];
  for (const start of heads.keys()) {
    const path = [start];
    const positions = new Map([[start, 0]]);
    for (let to = heads.get(start)?.pop(); to !== undefined; to = heads.get(to)?.pop()) {
      const seen = positions.get(to);
      if (seen === undefined) positions.set(to, path.push(to) - 1);
      else {
        loops.push(path.slice(seen));
        for (const vertex of path.splice(seen + 1)) positions.delete(vertex);
      }
    }
  }
  return loops;
}

class Mender {
  /** The rings of each cell that has been touched. */
  readonly touched = new Map<number, number[][]>();
  private readonly firstUsers: Lists;
  private readonly users = new Map<number, Set<number>>();
  private readonly queue = new Set<number>();

  constructor(
    private readonly points: Float64Array,
    private readonly cells: Lists,
    private readonly box: Float64Array,
  ) {
    this.firstUsers = transpose(cells, points.length / 2);
  }

  run(spoilt: Int32Array): void {
    for (const site of spoilt) this.queue.add(site);
    // A set's iterator also visits what is added on the way.
    for (const site of this.queue) {
      checkpoint();
      this.queue.delete(site);
      const rings = retrace(this.ringsOf(site));
      this.touched.set(site, rings);
      for (const ring of rings) {
        const collapse = this.diagnose(ring);
        if (!collapse) continue;
        if (collapse.from === collapse.to) this.merge(collapse.vertex, collapse.to);
        else this.route(collapse);
        break;
      }
    }
  }

  private ringsOf(site: number): number[][] {
    const rings = this.touched.get(site) ?? [Array.from(listAt(this.cells, site))];
    this.touched.set(site, rings);
    return rings;
  }

  /** The cells that have a vertex, and perhaps some that had it. */
  private usersOf(vertex: number): Set<number> {
    const users = this.users.get(vertex) ?? new Set(listAt(this.firstUsers, vertex));
    this.users.set(vertex, users);
    return users;
  }

  private onRim(vertex: number, axis: number): boolean {
    const value = this.points[2 * vertex + axis];
    return value === this.box[axis] || value === this.box[axis + 2];
  }

  /** The axis on which an edge along the rim is constant, or -1. */
  private rimAxis(from: number, to: number): number {
    return [0, 1].findIndex(
      (axis) => this.onRim(from, axis) && this.points[2 * from + axis] === this.points[2 * to + axis],
    );
  }

  private facing(a: number, b: number, axis: number): boolean {
    return (
      this.onRim(a, axis) && this.onRim(b, axis) && this.points[2 * a + axis] !== this.points[2 * b + axis]
    );
  }

  /** How a vertex would collapse onto the nearest point of an edge; null if it would have to leave its side of the box. */
  private approach(vertex: number, from: number, to: number): Collapse | null {
    const { points } = this;
    const { integers: n, exponent } = toIntegers(
      [vertex, from, to].flatMap((p) => [points[2 * p], points[2 * p + 1]]),
    );
    const [ax, ay, bx, by] = [n[2] - n[0], n[3] - n[1], n[4] - n[0], n[5] - n[1]];
    const [dx, dy] = [bx - ax, by - ay];
    const beforeStart = ax * dx + ay * dy >= 0n;
    if (beforeStart || bx * dx + by * dy <= 0n) {
      const end = beforeStart ? from : to;
      if (this.facing(vertex, end, 0) || this.facing(vertex, end, 1)) return null;
      const gap = log2(beforeStart ? ax * ax + ay * ay : bx * bx + by * by) + 2 * exponent;
      return { vertex, from: end, to: end, gap };
    }
    const axis = this.rimAxis(from, to);
    if (axis >= 0 && this.facing(vertex, from, axis)) return null;
    return {
      vertex,
      from,
      to,
      gap: log2((ax * by - ay * bx) ** 2n) - log2(dx * dx + dy * dy) + 2 * exponent,
    };
  }

  /** The least collapse of the vertices and edges at some positions of a ring. */
  private closest(ring: number[], edges: number[]): Collapse | null {
    const ends = (i: number): number[] => [ring[i], ring[(i + 1) % ring.length]];
    let best: Collapse | null = null;
    for (const vertex of new Set(edges.flatMap(ends))) {
      checkpoint();
      for (const [from, to] of edges.map(ends)) {
        const collapse = vertex === from || vertex === to ? null : this.approach(vertex, from, to);
        if (collapse && (!best || collapse.gap < best.gap)) best = collapse;
      }
    }
    return best;
  }

  /** Null for a valid ring. */
  private diagnose(ring: number[]): Collapse | null {
    const contact = findContact(this.points, ring, ring.length);
    if (!contact && isCounterClockwise(this.points, ring, ring.length)) return null;
    const collapse = (contact && this.closest(ring, contact)) ?? this.closest(ring, [...ring.keys()]);
    if (!collapse) throw new Error('A spoilt cell has nothing to collapse');
    return collapse;
  }

  private move(vertex: number, axis: number, value: number): void {
    if (this.points[2 * vertex + axis] === value) return;
    this.points[2 * vertex + axis] = value;
    for (const site of this.usersOf(vertex)) this.queue.add(site);
  }

  /** The vertex with more cells stays, which disturbs the fewest. */
  private merge(a: number, b: number): void {
    const [gone, kept] = this.usersOf(a).size > this.usersOf(b).size ? [b, a] : [a, b];
    for (const axis of [0, 1])
      if (this.onRim(gone, axis)) this.move(kept, axis, this.points[2 * gone + axis]);
    for (const site of this.usersOf(gone)) {
      for (const ring of this.ringsOf(site))
        for (let at = ring.indexOf(gone); at >= 0; at = ring.indexOf(gone, at)) ring[at] = kept;
      this.usersOf(kept).add(site);
      this.queue.add(site);
    }
  }

  private route({ vertex, from, to }: Collapse): void {
    const axis = this.rimAxis(from, to);
    if (axis >= 0) this.move(vertex, axis, this.points[2 * from + axis]);
    const [few, many] = [this.usersOf(from), this.usersOf(to)].sort((a, b) => a.size - b.size);
    for (const site of few) {
      if (!many.has(site)) continue;
      for (const ring of this.ringsOf(site)) {
        for (let i = ring.length - 1, next = ring[0]; i >= 0; next = ring[i--]) {
          if ((ring[i] === from && next === to) || (ring[i] === to && next === from))
            ring.splice(i + 1, 0, vertex);
        }
      }
      this.usersOf(vertex).add(site);
      this.queue.add(site);
    }
  }
}

/** A cell's list: each ring from its least vertex, and the rings in the order of their first edges. */
function canonical(points: Float64Array, rings: number[][]): number[] {
  return rings
    .map((ring) => {
      const least = leastPosition(points, ring, ring.length);
      return [...ring.slice(least), ...ring.slice(0, least)];
    })
    .sort((a, b) => {
      const at = a[0] === b[0] ? 1 : 0;
      return precedes(points, a[at], b[at]) ? -1 : 1;
    })
    .flatMap((ring, i) => (i === 0 ? ring : [NEXT_POLYGON, ...ring]));
}

/** Mends the cells of the ascending sites `spoilt`, and any that this disturbs. It updates `points` and `measures`. */
export function mendCells(
  points: Float64Array,
  cells: Lists,
  box: Float64Array,
  measures: Measures,
  spoilt: Int32Array,
): { cells: Lists; multipart: boolean; mended: number } {
  const mender = new Mender(points, cells, box);
  mender.run(spoilt);
  const lists = new Map<number, number[]>();
  let total = cells.items.length;
  let multipart = false;
  for (const [site, rings] of mender.touched) {
    checkpoint();
    if (rings.length > 0) measureExactly(points, rings, measures, site);
    else measures.areas[site] = 0;
    const list = canonical(points, rings);
    lists.set(site, list);
    total += list.length - listAt(cells, site).length;
    multipart ||= rings.length > 1;
  }

  const count = listCount(cells);
  const [offsets, items] = [sharedInts(count + 1), sharedInts(total)];
  let from = 0;
  for (const site of Int32Array.from([...lists.keys(), count]).sort()) {
    const shift = offsets[from] - cells.offsets[from];
    items.set(cells.items.subarray(cells.offsets[from], cells.offsets[site]), offsets[from]);
    for (let i = from + 1; i <= site; i++) offsets[i] = cells.offsets[i] + shift;
    const list = lists.get(site);
    if (!list) break;
    items.set(list, offsets[site]);
    offsets[site + 1] = offsets[site] + list.length;
    from = site + 1;
  }
  return { cells: { offsets, items }, multipart, mended: lists.size };
}
