import type { Lists } from '../../base/lists.js';
import type { Points } from '../points.js';

/** The flat of a hull that does not fill its space. */
export interface Flat {
  origin: number[];
  /** Orthonormal. */
  basis: number[][];
  /** The hull's length, area or volume within it. */
  measure: number;
}

/** The answer, in the order of the contract. Facets and all other faces hold positions in `vertices`. */
export interface Hull {
  affineDimension: number;
  vertices: Int32Array;
  corners: Points;
  facets: Lists;
  normals: Float64Array;
  offsets: Float64Array;
  measures: Float64Array;
  volume: number;
  surfaceArea: number;
  flat: Flat | null;
}

/** Whether facets list their vertices in order round the facet. */
export function hasRings({ affineDimension, corners }: Pick<Hull, 'affineDimension' | 'corners'>): boolean {
  return affineDimension === 3 && corners.dimension === 3;
}
