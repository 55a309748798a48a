import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { includesSorted, type Lists, ListTable, listAt, transpose } from '../../base/lists.js';
import { checkResultSize } from '../../base/problem.js';
import { type Hull, hasRings } from './hull.js';

/** What a hull's faces follow from. */
export type Incidences = Pick<Hull, 'affineDimension' | 'corners' | 'facets' | 'vertices'>;

/**
 * The faces of a polytope, found on demand from which vertices lie on which facets, with no geometry:
 * a face's children are the largest of its proper intersections with facets. See Kaibel and Pfetsch,
 * "Computing the Face Lattice of a Polytope from its Vertex-Facet Incidences".
 */
export class FaceLattice {
  /** Each face's vertices, ascending. */
  readonly faces = new ListTable();
  /** Where each face's children start and end in `links`; -1 until they are found. */
  private readonly starts = new IntList();
  private readonly ends = new IntList();
  private readonly links = new IntList();
  private readonly scratch = new IntList();
  private facetsAround: Lists | undefined;

  constructor(
    private readonly hull: Incidences,
    private readonly limit: number,
  ) {}

  verticesOf(face: number): Int32Array {
    return this.faces.lists.at(face);
  }

  /** The face that a facet is. */
  facet(index: number): number {
    const corners = listAt(this.hull.facets, index);
    const face = this.intern(this.hull.affineDimension > 3 ? corners : corners.toSorted());
    if (hasRings(this.hull) && this.starts.data[face] < 0) {
      this.starts.data[face] = this.links.length;
      for (let i = 0, from = corners[corners.length - 1]; i < corners.length; from = corners[i++]) {
        this.links.push(this.intern([Math.min(from, corners[i]), Math.max(from, corners[i])]));
      }
      this.ends.data[face] = this.links.length;
    }
    return face;
  }

  /** The faces one dimension down, in an order that depends only on the hull. */
  children(face: number, dimension: number): Int32Array {
    if (this.starts.data[face] < 0) {
      const corners = this.verticesOf(face);
      this.starts.data[face] = this.links.length;
      if (corners.length > dimension + 1) this.linkIntersections(corners, dimension);
      else if (dimension > 0) this.linkSimplex(corners);
      this.ends.data[face] = this.links.length;
    }
    return this.links.data.subarray(this.starts.data[face], this.ends.data[face]);
  }

  private intern(vertices: ArrayLike<number>, length = vertices.length): number {
    const face = this.faces.intern(vertices, length);
    if (face < this.starts.length) return face;
    if ((face & 0x3ff) === 0) checkpoint();
    checkResultSize(face + 1, this.limit, 'faces');
    this.starts.push(-1);
    this.ends.push(-1);
    return face;
  }

  private linkSimplex(corners: Int32Array): void {
    const { scratch } = this;
    for (let omitted = 0; omitted < corners.length; omitted++) {
      scratch.length = 0;
      for (let i = 0; i < corners.length; i++) if (i !== omitted) scratch.push(corners[i]);
      this.links.push(this.intern(scratch.data, scratch.length));
    }
  }

  private linkIntersections(corners: Int32Array, dimension: number): void {
    this.facetsAround ??= transpose(this.hull.facets, this.hull.vertices.length);
    const around = this.facetsAround;
    const shared = new Map<number, number[]>();
    for (const vertex of corners) {
      for (let at = around.offsets[vertex]; at < around.offsets[vertex + 1]; at++) {
        const vertices = shared.get(around.items[at]);
        if (vertices) vertices.push(vertex);
        else shared.set(around.items[at], [vertex]);
      }
    }
    const candidates = [...shared].filter(([, { length }]) => length >= dimension && length < corners.length);
    candidates.sort((a, b) => b[1].length - a[1].length);
    // For each vertex, the facets that have given a child that holds it.
    const cutters = new Map<number, number[]>();
    for (const [facet, vertices] of candidates) {
      const holdsAll = (other: number): boolean =>
        vertices.every((vertex) => includesSorted(around, vertex, other));
      if (cutters.get(vertices[0])?.some(holdsAll)) continue;
      for (const vertex of vertices) if (!cutters.get(vertex)?.push(facet)) cutters.set(vertex, [facet]);
      this.links.push(this.intern(vertices));
    }
  }
}
