import { sequence } from '../base/memory.js';
import { ShapeKind } from './shapes.js';

/**
 * 2-D features to write, nested as in `Shapes`, which fits this type: a feature is a run of shapes, a shape a run of
 * paths, and a path a run of positions. A ring need not repeat its first position, and a feature may have no shapes.
 */
export interface Figures {
  /** Pairs of x and y. */
  coordinates: Float64Array;
  /** If given, position i is the pair numbered `indices[i]`, so that features can share vertices. */
  indices?: Int32Array;
  pathOffsets: Int32Array;
  shapeOffsets: Int32Array;
  /** Each shape's `ShapeKind`, or one for all. */
  kinds: Int32Array | number;
  featureOffsets: Int32Array;
}

export function featureCount(figures: Figures): number {
  return figures.featureOffsets.length - 1;
}

export function kindOf({ kinds }: Figures, shape: number): number {
  return typeof kinds === 'number' ? kinds : kinds[shape];
}

/** Where a position's x is in `coordinates`. */
export function placeOf({ indices }: Figures, position: number): number {
  return 2 * (indices ? indices[position] : position);
}

export function isEmptyFeature(figures: Figures, feature: number): boolean {
  const first = figures.featureOffsets[feature];
  return first === figures.featureOffsets[feature + 1] || kindOf(figures, first) === ShapeKind.absent;
}

/** One feature of one path through all the coordinates: a polygon, a line, or a single point. */
export function singleFigure(coordinates: Float64Array, kind: number): Figures {
  const one = Int32Array.of(0, 1);
  const pathOffsets = Int32Array.of(0, coordinates.length / 2);
  return { coordinates, pathOffsets, shapeOffsets: one, kinds: kind, featureOffsets: one };
}

/** A feature for each path. */
export function pathFigures(
  coordinates: Float64Array,
  pathOffsets: Int32Array,
  kinds: Figures['kinds'],
): Figures {
  const each = sequence(0, pathOffsets.length);
  return { coordinates, pathOffsets, shapeOffsets: each, kinds, featureOffsets: each };
}
