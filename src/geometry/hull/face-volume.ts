import { checkpoint } from '../../base/cancellation.js';
import { quotient } from '../exact/dyadic.js';
import { determinant, Echelon, edgeRows, integerPoints, magnitude } from '../exact/integer-matrix.js';
import { allAxes, type Points } from '../points.js';
import type { FaceLattice } from './face-lattice.js';

/** A face's volume as a multiple of that of a simplex within it. No affine map changes the multiple. */
export interface FaceVolume {
  simplex: number[];
  multiple: number;
}

/**
 * A face is the union of the cones from its first vertex over the children that miss it. Each face is
 * worked out once, so a cube costs about 2^d faces a facet, where a triangulation has (d - 1)! simplices.
 * All terms are positive, and each is exact before it is rounded.
 */
export class FaceVolumes {
  private readonly known = new Map<number, FaceVolume>();

  constructor(
    private readonly points: Points,
    private readonly lattice: FaceLattice,
  ) {}

  of(face: number, dimension: number): FaceVolume {
    const corners = this.lattice.verticesOf(face);
    if (corners.length === dimension + 1) return { simplex: [...corners], multiple: 1 };
    let volume = this.known.get(face);
    if (!volume) {
      volume = this.sumCones(face, dimension, corners[0]);
      this.known.set(face, volume);
    }
    return volume;
  }

  private sumCones(face: number, dimension: number, apex: number): FaceVolume {
    const { lattice, points } = this;
    const bases = [...lattice.children(face, dimension)]
      .filter((child) => lattice.verticesOf(child)[0] !== apex)
      .map((child) => this.of(child, dimension - 1));
    const simplices = bases.map(({ simplex }) => [apex, ...simplex]);

    // Volumes within one flat are in proportion to their shadows on any axes that do not flatten it.
    const echelon = new Echelon();
    const { integers } = integerPoints(points, simplices[0], allAxes(points.dimension));
    for (const edge of edgeRows(integers, points.dimension)) echelon.add(edge);
    const shadows = simplices.map((simplex) => {
      checkpoint();
      const { integers, exponent } = integerPoints(points, simplex, echelon.pivots);
      return { size: magnitude(determinant(edgeRows(integers, dimension))), exponent: exponent * dimension };
    });
    const ratio = (a: number, b: number): number =>
      quotient(shadows[a].size, shadows[b].size, shadows[a].exponent - shadows[b].exponent);
    const largest = shadows.reduce((best, _, i) => (ratio(i, best) > 1 ? i : best), 0);
    return {
      simplex: simplices[largest],
      multiple: bases.reduce((sum, { multiple }, i) => sum + multiple * ratio(i, largest), 0),
    };
  }
}
