import type { Lists } from '../../base/lists.js';

/** Vertices as triples of x, y and z, and faces as lists of vertex numbers, counter-clockwise from outside. */
export interface Mesh {
  coordinates: Float64Array;
  faces: Lists;
}
