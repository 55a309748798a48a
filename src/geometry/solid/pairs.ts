/** The thesis's (face, face) tuples: the pairs of triangles in a cell whose boxes meet. */
import { checkpoint } from '../../base/cancellation.js';
import { areApart, type Bundle, bundleEntries, MIXED } from './bundles.js';
import { type Block, CROWD, cellCount, STARTS_HERE, triangleIn } from './grid.js';
import type { Intersector } from './intersect.js';
import type { Surface } from './surface.js';

/** Bundling costs about as much, for each triangle, as this many tests of boxes. */
const BUNDLING_COST = 300;

export class PairSearch {
  candidates = 0;
  /** A cell's triangles, grouped by the axes on which they start there, with their boxes and plain corners at hand. */
  private triangles = new Int32Array(0);
  private boxes = new Float64Array(0);
  private hubs = new Int32Array(0);
  private readonly ends = new Int32Array(STARTS_HERE + 2);

  constructor(
    private readonly surface: Surface,
    private readonly intersector: Intersector,
  ) {}

  searchCell(block: Block, cell: number): void {
    checkpoint();
    const entries = block.entriesIn(cell);
    const inner = block.divide(cell, entries);
    if (!inner) {
      this.searchLeaf(entries, 0, entries.length);
      return;
    }
    const { offsets, items } = inner.grid.deals[0];
    for (let i = 0, count = cellCount(inner.grid.frame); i < count; i++) {
      const size = offsets[i + 1] - offsets[i];
      if (size > CROWD) this.searchCell(inner, i);
      else if (size > 1) this.searchLeaf(items, offsets[i], offsets[i + 1]);
    }
  }

  private load(entries: Int32Array, start: number, end: number): void {
    if (this.triangles.length < end - start) {
      this.triangles = new Int32Array(2 * (end - start));
      this.boxes = new Float64Array(6 * this.triangles.length);
      this.hubs = new Int32Array(3 * this.triangles.length);
    }
    const { ends } = this;
    for (let kind = 0; kind < ends.length; kind++) ends[kind] = 0;
    for (let at = start; at < end; at++) ends[entries[at] & STARTS_HERE]++;
    for (let kind = 1; kind < ends.length; kind++) ends[kind] += ends[kind - 1];
    for (let at = start; at < end; at++)
      this.place(--ends[entries[at] & STARTS_HERE], triangleIn(entries[at]));
  }

  private place(i: number, triangle: number): void {
    const { boxes, hubs } = this;
    const { corners, plain, boxes: all } = this.surface;
    this.triangles[i] = triangle;
    for (let k = 0; k < 6; k++) boxes[6 * i + k] = all[6 * triangle + k];
    for (let k = 0; k < 3; k++) {
      const vertex = corners[3 * triangle + k];
      hubs[3 * i + k] = plain[vertex] ? vertex : ~i;
    }
  }

  private searchLeaf(entries: Int32Array, start: number, end: number): void {
    this.load(entries, start, end);
    if (this.estimatePairs() > BUNDLING_COST * (end - start)) this.searchBundled(entries.slice(start, end));
    else this.searchAll();
  }

  /** Roughly, the pairs that are the loaded cell's are those with a triangle that starts there on the last two axes. */
  private estimatePairs(): number {
    const { ends } = this;
    const count = ends[STARTS_HERE + 1];
    return ((count - ends[6]) * count + (ends[6] - ends[4]) * (ends[4] - ends[2])) / 2;
  }

  /** A kind is an entry's three bits, and a pair is this cell's if its two kinds have all three between them. */
  private searchAll(): void {
    const { ends } = this;
    const isCrowded = ends[STARTS_HERE + 1] > CROWD;
    // One of any pair starts here on the last axis. The kinds that complete it come before it.
    for (let kind = 4; kind <= STARTS_HERE; kind++) {
      for (let i = ends[kind]; i < ends[kind + 1]; i++) {
        if (isCrowded) checkpoint();
        if (kind === STARTS_HERE) this.scan(i, 0, i);
        else if (kind === 4) this.scan(i, ends[3], ends[4]);
        else if (kind === 5) this.scan(i, ends[2], ends[4]);
        else {
          this.scan(i, ends[1], ends[2]);
          this.scan(i, ends[3], ends[4]);
          this.scan(i, ends[5], ends[6]);
        }
      }
    }
  }

  private searchBundled(entries: Int32Array): void {
    const all = bundleEntries(this.surface, entries);
    for (let i = 0; i < entries.length; i++) this.place(i, triangleIn(entries[i]));
    this.searchWithin(entries, all);
  }

  private searchWithin(entries: Int32Array, bundle: Bundle): void {
    if (bundle.hub !== MIXED && this.surface.plain[bundle.hub]) return;
    if (!bundle.halves) this.pairUp(entries, bundle, bundle);
    else {
      for (const half of bundle.halves) this.searchWithin(entries, half);
      this.searchBetween(entries, ...bundle.halves);
    }
  }

  private searchBetween(entries: Int32Array, a: Bundle, b: Bundle): void {
    if (a.face !== MIXED && b.face !== MIXED && this.intersector.inOneSheet(a.face, b.face)) return;
    if (areApart(this.surface, a, b)) return;
    const larger = a.end - a.start > b.end - b.start ? a : b;
    if (!larger.halves) this.pairUp(entries, a, b);
    else for (const half of larger.halves) this.searchBetween(entries, half, larger === a ? b : a);
  }

  private pairUp(entries: Int32Array, a: Bundle, b: Bundle): void {
    checkpoint();
    for (let i = a.start; i < a.end; i++) {
      for (let j = a === b ? i + 1 : b.start; j < b.end; j++)
        if (((entries[i] | entries[j]) & STARTS_HERE) === STARTS_HERE) this.scan(i, j, j + 1);
    }
  }

  /** Pairs the triangle at i with those in a range. */
  private scan(i: number, start: number, end: number): void {
    const { boxes, hubs, triangles } = this;
    const x0 = boxes[6 * i];
    const y0 = boxes[6 * i + 1];
    const z0 = boxes[6 * i + 2];
    const x1 = boxes[6 * i + 3];
    const y1 = boxes[6 * i + 4];
    const z1 = boxes[6 * i + 5];
    const a = hubs[3 * i];
    const b = hubs[3 * i + 1];
    const c = hubs[3 * i + 2];
    for (let j = start; j < end; j++) {
      // No branch until the end, since none of these can be predicted.
      const at = 6 * j;
      const p = hubs[3 * j];
      const q = hubs[3 * j + 1];
      const r = hubs[3 * j + 2];
      const apart =
        +(boxes[at] > x1) |
        +(boxes[at + 1] > y1) |
        +(boxes[at + 2] > z1) |
        +(boxes[at + 3] < x0) |
        +(boxes[at + 4] < y0) |
        +(boxes[at + 5] < z0) |
        +(a === p) |
        +(a === q) |
        +(a === r) |
        +(b === p) |
        +(b === q) |
        +(b === r) |
        +(c === p) |
        +(c === q) |
        +(c === r);
      if (apart !== 0) continue;
      this.candidates++;
      this.intersector.meet(triangles[i], triangles[j]);
    }
  }
}
