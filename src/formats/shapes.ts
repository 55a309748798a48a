import { FloatList, IntList } from '../base/growable.js';
import { sharedInts } from '../base/memory.js';
import type { Points } from '../geometry/points.js';
import { pushAbsent, skippedWarning } from './skipped.js';
import type { PointSet } from './source.js';

export const ShapeKind = { absent: 0, point: 1, line: 2, polygon: 3 } as const;

/**
 * GIS features in flat arrays. A feature is a run of shapes, a shape a run of paths, and a path a run of positions;
 * each `...Offsets` array has a closing entry. A polygon's paths are its shell and then its holes, as given.
 * A feature with no geometry holds one absent shape, with one position of NaN, so that it keeps an index.
 */
export interface Shapes extends Points {
  pathOffsets: Int32Array;
  shapeOffsets: Int32Array;
  kinds: Int32Array;
  featureOffsets: Int32Array;
  /** Each feature's id and properties, laid out as in `Attributes`. */
  text: Uint8Array;
  spans: Int32Array;
  /** How many positions are NaN. */
  skipped: number;
  /** Whether the format says that positions are longitude and latitude. */
  geographic?: boolean;
}

/** Builds `Shapes` from the inside out: append positions, then end the path, the shape and the feature. */
export class ShapesBuilder {
  readonly coordinates: FloatList;
  skipped = 0;
  geographic = false;
  private readonly pathOffsets = new IntList();
  private readonly shapeOffsets = new IntList();
  private readonly kinds = new IntList();
  private readonly featureOffsets = new IntList();
  private readonly spans = new IntList();
  private featureStart = 0;

  /** @param capacity A guess at the number of coordinates, which spares growing. */
  constructor(
    readonly dimension: number,
    capacity = 0,
  ) {
    this.coordinates = capacity > 0 ? FloatList.shared(capacity) : new FloatList();
    this.pathOffsets.push(0);
    this.shapeOffsets.push(0);
    this.featureOffsets.push(0);
  }

  endPath(): void {
    this.pathOffsets.push(this.coordinates.length / this.dimension);
  }

  endShape(kind: number): void {
    this.shapeOffsets.push(this.pathOffsets.length - 1);
    this.kinds.push(kind);
  }

  endFeature(idStart = 0, idEnd = 0, propertiesStart = 0, propertiesEnd = 0): void {
    if (this.coordinates.length === this.featureStart) {
      pushAbsent(this.coordinates, this.dimension);
      this.skipped++;
      this.endPath();
      this.endShape(ShapeKind.absent);
    }
    this.featureStart = this.coordinates.length;
    this.featureOffsets.push(this.kinds.length);
    this.spans.push(idStart);
    this.spans.push(idEnd);
    this.spans.push(propertiesStart);
    this.spans.push(propertiesEnd);
  }

  finish(text: Uint8Array): Shapes {
    return {
      coordinates: this.coordinates.share(),
      dimension: this.dimension,
      pathOffsets: this.pathOffsets.share(),
      shapeOffsets: this.shapeOffsets.share(),
      kinds: this.kinds.share(),
      featureOffsets: this.featureOffsets.share(),
      text,
      spans: this.spans.share(),
      skipped: this.skipped,
      geographic: this.geographic,
    };
  }
}

/** How many features have no geometry. */
export function countAbsent({ kinds }: Shapes): number {
  let count = 0;
  for (let shape = 0; shape < kinds.length; shape++) if (kinds[shape] === ShapeKind.absent) count++;
  return count;
}

/** The first point or line, if there is one, and its feature. */
export function findNonPolygon({
  kinds,
  featureOffsets,
}: Shapes): { isPoint: boolean; feature: number } | null {
  const shape = kinds.findIndex((kind) => kind === ShapeKind.point || kind === ShapeKind.line);
  if (shape < 0) return null;
  return {
    isPoint: kinds[shape] === ShapeKind.point,
    feature: featureOffsets.findIndex((start) => start > shape) - 1,
  };
}

/** Every position as a point, in order, each with its feature's id and properties. */
export function shapePoints(shapes: Shapes, geographic = shapes.geographic ?? false): PointSet {
  const { coordinates, dimension, pathOffsets, shapeOffsets, featureOffsets, text, spans, skipped } = shapes;
  const records = sharedInts(coordinates.length / dimension);
  for (let feature = 0, at = 0; feature + 1 < featureOffsets.length; feature++) {
    const end = pathOffsets[shapeOffsets[featureOffsets[feature + 1]]];
    while (at < end) records[at++] = feature;
  }
  const attributes = { text, spans, records };
  return { coordinates, dimension, skipped, geographic, attributes, warnings: skippedWarning(skipped) };
}
