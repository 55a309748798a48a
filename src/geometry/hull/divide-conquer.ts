/**
 * The 3-D hull by divide and conquer, after Chai, "A Parallel Algorithm of Constructing a Voronoi Diagram on Hypercube
 * Connected Computer Networks". Two hulls that a plane separates merge by a band of new triangles between a
 * circuit of edges on each; the triangles within the circuits are internal, and go. O(n log n).
 *
 * The thesis classes faces by their nearest normals, which can be wrong. Here the band is wrapped first, as by
 * Preparata and Hong, and the classes follow from the circuits, which need not be simple.
 */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { sharedInts } from '../../base/memory.js';
import { bond, nextEdge, previousEdge, triangleOf } from '../half-edges.js';
import type { Orientation } from './perturbed.js';
import type { Triangles } from './triangles.js';

/** Hulls of runs of the points. The run from s up to e owns triangles 2s up to 2e, so tasks never share one. */
export interface Surfaces extends Triangles {
  /** A half-edge that leaves each vertex. */
  leaving: Int32Array;
  /** During a merge, the step of the band, plus one, that takes each half-edge's place. */
  steps: Int32Array;
}

/** A run holds at least this many points. */
export const LEAST_RUN = 4;

export function createSurfaces(count: number): Surfaces {
  return {
    corners: sharedInts(6 * count).fill(-1),
    twins: sharedInts(6 * count),
    leaving: sharedInts(count),
    steps: sharedInts(6 * count),
  };
}

/** Builds and merges hulls within one run of the points. */
export class HullMerger {
  /** How many triangles merges have added in bands, and found internal. */
  added = 0;
  removed = 0;
  private readonly free = new IntList();
  /** For each step of the band: its bridge's two ends, and the circuit's half-edge that it takes the place of. */
  private readonly lefts = new IntList();
  private readonly rights = new IntList();
  private readonly circuit = new IntList();
  private readonly band = new IntList();
  private readonly stack = new IntList();

  constructor(
    private readonly surfaces: Surfaces,
    private readonly signs: Orientation,
    start: number,
    end: number,
  ) {
    for (let triangle = 2 * end - 1; triangle >= 2 * start; triangle--)
      if (surfaces.corners[3 * triangle] < 0) this.free.push(triangle);
  }

  build(start: number, end: number): void {
    if (end - start < 2 * LEAST_RUN) {
      this.buildSmall(start, end);
      return;
    }
    if (end - start > 256) checkpoint();
    const middle = (start + end) >>> 1;
    this.build(start, middle);
    this.build(middle, end);
    this.merge(middle);
  }

  private addTriangle(a: number, b: number, c: number): number {
    const { corners, leaving } = this.surfaces;
    const first = 3 * this.free.pop();
    corners[first] = a;
    corners[first + 1] = b;
    corners[first + 2] = c;
    for (let edge = first; edge < first + 3; edge++) leaving[corners[edge]] = edge;
    return first;
  }

  /** Tries every triple. */
  private buildSmall(start: number, end: number): void {
    const { corners } = this.surfaces;
    const edges = this.stack;
    for (let a = start; a < end; a++) {
      for (let b = a + 1; b < end; b++) {
        for (let c = b + 1; c < end; c++) {
          let sides = 0;
          for (let d = start; d < end && sides !== 3; d++) {
            if (d !== a && d !== b && d !== c) sides |= this.signs.orient(a, b, c, d) < 0 ? 1 : 2;
          }
          if (sides === 3) continue;
          const first = sides === 1 ? this.addTriangle(a, b, c) : this.addTriangle(a, c, b);
          for (let edge = first; edge < first + 3; edge++) edges.push(edge);
        }
      }
    }
    while (edges.length > 0) {
      const edge = edges.pop();
      let i = 0;
      while (corners[edges.data[i]] !== this.tip(edge) || this.tip(edges.data[i]) !== corners[edge]) i++;
      bond(this.surfaces.twins, edge, edges.data[i]);
      edges.data[i] = edges.pop();
    }
  }

  private tip(edge: number): number {
    return this.surfaces.corners[nextEdge(edge)];
  }

  /** Merges the hull that ends before the point `middle` with the one that starts there. */
  merge(middle: number): void {
    // The two points next to the dividing plane are vertices. From them, walk down to a bridge on the outline.
    let left = middle - 1;
    let right = middle;
    // Each end goes as far as it can before the other looks round again, since looking costs a vertex's degree.
    for (let lastRight = -1; right !== lastRight; ) {
      lastRight = right;
      for (let from = -1; left !== from; left = this.neighborOutside(left, left, right)) from = left;
      for (let from = -1; right !== from; right = this.neighborOutside(right, left, right)) from = right;
    }
    this.wrapBand(left, right);
    this.removeInternal(left, right);
    this.sewBand();
  }

  /** A neighbour of `vertex` that is to the right of the line from a to b, or else `vertex`. */
  private neighborOutside(vertex: number, a: number, b: number): number {
    const { leaving, twins } = this.surfaces;
    let edge = leaving[vertex];
    do {
      if (this.signs.turn(a, b, this.tip(edge)) < 0) return this.tip(edge);
      edge = twins[previousEdge(edge)];
    } while (edge !== leaving[vertex]);
    return vertex;
  }

  /** Of the half-edges that leave the same vertex as `start`, the one that a plane hinged on a, b rests on. They rise to it from both sides. */
  private climb(start: number, a: number, b: number): number {
    const { twins } = this.surfaces;
    let edge = start;
    while (this.signs.orient(a, b, this.tip(edge), this.tip(twins[previousEdge(edge)])) > 0)
      edge = twins[previousEdge(edge)];
    if (edge !== start) return edge;
    while (this.signs.orient(a, b, this.tip(edge), this.tip(nextEdge(twins[edge]))) > 0)
      edge = nextEdge(twins[edge]);
    return edge;
  }

  private wrapBand(firstLeft: number, firstRight: number): void {
    const { twins, leaving, steps } = this.surfaces;
    const { lefts, rights, circuit } = this;
    lefts.length = rights.length = circuit.length = 0;
    let left = firstLeft;
    let right = firstRight;
    let leftEdge = leaving[left];
    let rightEdge = leaving[right];
    do {
      leftEdge = this.climb(leftEdge, left, right);
      rightEdge = this.climb(rightEdge, left, right);
      lefts.push(left);
      rights.push(right);
      if (this.signs.orient(left, right, this.tip(leftEdge), this.tip(rightEdge)) < 0) {
        left = this.tip(leftEdge);
        leftEdge = twins[leftEdge];
        circuit.push(leftEdge);
      } else {
        circuit.push(rightEdge);
        right = this.tip(rightEdge);
        rightEdge = twins[rightEdge];
      }
      steps[circuit.data[circuit.length - 1]] = circuit.length;
    } while (left !== firstLeft || right !== firstRight);
  }

  /** Frees the triangles within the circuits. Each entry of `circuit` becomes the half-edge across it, or minus the step there. */
  private removeInternal(left: number, right: number): void {
    const { corners, twins, leaving, steps } = this.surfaces;
    const { stack, circuit, lefts, rights } = this;
    // A hull whose circuit is a single vertex is internal altogether.
    if (lefts.view().every((vertex) => vertex === left)) stack.push(triangleOf(leaving[left]));
    if (rights.view().every((vertex) => vertex === right)) stack.push(triangleOf(leaving[right]));
    for (let step = 0; step < circuit.length; step++) {
      const across = twins[circuit.data[step]];
      stack.push(triangleOf(circuit.data[step]));
      circuit.data[step] = steps[across] > 0 ? -steps[across] : across;
    }
    while (stack.length > 0) {
      const triangle = stack.pop();
      if (corners[3 * triangle] < 0) continue;
      corners[3 * triangle] = -1;
      this.free.push(triangle);
      this.removed++;
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        if (steps[edge] === 0) stack.push(triangleOf(twins[edge]));
        steps[edge] = 0;
      }
    }
  }

  private sewBand(): void {
    const { lefts, rights, circuit, band } = this;
    const count = circuit.length;
    const movesLeft = (step: number): boolean => lefts.data[(step + 1) % count] !== lefts.data[step];
    band.length = 0;
    for (let step = 0; step < count; step++) {
      const third = (movesLeft(step) ? lefts : rights).data[(step + 1) % count];
      band.push(this.addTriangle(lefts.data[step], rights.data[step], third));
    }
    const onCircuit = (step: number): number => band.data[step] + (movesLeft(step) ? 2 : 1);
    for (let step = 0; step < count; step++) {
      const across = circuit.data[step];
      bond(this.surfaces.twins, onCircuit(step), across < 0 ? onCircuit(-across - 1) : across);
      bond(this.surfaces.twins, band.data[step] + (movesLeft(step) ? 1 : 2), band.data[(step + 1) % count]);
    }
    this.added += count;
  }
}
