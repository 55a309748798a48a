import { hull } from './hull/hull.js';
import { nearest } from './nearest.js';
import type { Operation } from './operation.js';
import { polygonBoolean } from './overlay/polygons.js';
import { segmentIntersections } from './overlay/segments.js';
import { solidBoolean } from './solid/operation.js';
import { triangulation } from './triangulation/operation.js';
import { voronoi } from './voronoi/operation.js';

/** Every operation that the service offers. */
export const OPERATIONS: readonly Operation[] = [
  hull,
  voronoi,
  triangulation,
  nearest,
  segmentIntersections,
  polygonBoolean,
  solidBoolean,
];

export function findOperation(name: string): Operation {
  const operation = OPERATIONS.find((candidate) => candidate.name === name);
  if (!operation) throw new Error(`No operation is named ${name}`);
  return operation;
}
