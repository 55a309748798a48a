/** Segments from pairs of points, or from the lines and rings of features. */
import { FloatList, IntList } from '../../base/growable.js';
import type { Warning } from '../../base/problem.js';
import { fileProblem } from '../../formats/faults.js';
import { readFloat64 } from '../../formats/float64.js';
import { readPosition } from '../../formats/json/position.js';
import { JsonReader, OPEN_ARRAY } from '../../formats/json/reader.js';
import { hasColumns, readPoints } from '../../formats/points.js';
import { isShapeList, readShapes } from '../../formats/read-shapes.js';
import { ShapeKind } from '../../formats/shapes.js';
import { skippedWarning } from '../../formats/skipped.js';
import { isTable, type ReadOptions, type Source } from '../../formats/source.js';
import { findDialect } from '../../formats/table/dialect.js';
import { findGeometryLayout } from '../../formats/table/layout.js';
import { samePoint } from '../../geometry/equal-points.js';
import type { Edges } from '../../geometry/overlay/frame.js';
import type { PairRules } from '../../geometry/overlay/intersections.js';
import { emptyFeaturesWarning } from './options.js';

/** What the user calls each edge: its index among the segments of its set, and its feature's, if any set has features. */
export interface Labels {
  numbers: Int32Array;
  features: Int32Array | null;
}

export interface Segments {
  edges: Edges;
  rules: PairRules;
  labels: Labels;
  warnings: Warning[];
}

const SEGMENT = 'A segment is two points, such as [[0, 0], [1, 1]]';

function isPlainTable(source: Source): boolean {
  return isTable(source) && findDialect(source) !== null && findGeometryLayout(source) === null;
}

const USUAL_COLUMNS = ['x1', 'y1', 'x2', 'y2'];

/** The columns of a table whose header has the usual names, in any case and order. */
function usualColumns(source: Source): string[] {
  for (const { cells } of findDialect(source)?.rows ?? []) {
    const names = USUAL_COLUMNS.flatMap((name) => cells.find((cell) => cell.toLowerCase() === name) ?? []);
    if (names.length === USUAL_COLUMNS.length) return names;
  }
  throw fileProblem(
    source,
    'Say which columns hold the ends of the segments, by name or as in columns=0,1,2,3.',
  );
}

class SegmentsReader {
  private readonly xy = new FloatList();
  private readonly ids = new IntList();
  /** These three have an entry a point, which speaks of the edge that starts there. */
  private readonly numbers = new IntList();
  private readonly features = new IntList();
  private readonly closers = new IntList();
  private hasFeatures = false;
  private skipped = 0;
  private empty = 0;
  private readonly warnings: Warning[] = [];

  constructor(private readonly options: ReadOptions) {}

  get pointCount(): number {
    return this.numbers.length;
  }

  read(source: Source): void {
    if (source.format === 'f64') this.addPairs(this.readFloats(source));
    else if (this.options.columns && hasColumns(source))
      this.addPairs(this.readColumns(source, this.options.columns));
    else if (isPlainTable(source)) this.addPairs(this.readColumns(source, usualColumns(source)));
    else if (
      source.format === 'json' &&
      new JsonReader(source).peek() === OPEN_ARRAY &&
      !isShapeList(source)
    ) {
      this.addPairs(this.readPairs(source));
    } else this.readFeatures(source);
  }

  private readFloats(source: Source): Float64Array {
    const { coordinates, skipped } = readFloat64(source, this.options);
    if (coordinates.length % 4 !== 0)
      throw fileProblem(source, 'The last point has no partner. Send two a segment.');
    this.skipped += skipped;
    return coordinates;
  }

  private readColumns(source: Source, columns: ReadOptions['columns']): Float64Array {
    const { invalid } = this.options;
    const { coordinates, skipped, warnings } = readPoints(source, { columns, invalid, attributes: false });
    this.warnings.push(...warnings.filter(({ code }) => code !== 'points-skipped'));
    this.skipped += skipped;
    return coordinates;
  }

  private readPairs(source: Source): Float64Array {
    const json = new JsonReader(source);
    const skip = this.options.invalid === 'skip';
    const pairs = new FloatList();
    for (let more = json.enterArray(); more; more = json.nextElement()) {
      let count = 0;
      for (let next = json.enterArray(); next; next = json.nextElement(), count++) {
        if (!skip && json.peek() !== OPEN_ARRAY)
          throw json.invalid(`${SEGMENT}. Put each end in an array of its own.`);
        const width = readPosition(json, pairs, 2, skip);
        if (width < 0) this.skipped++;
        if (width > 2 && this.options.dimension === undefined) {
          throw json.invalid(`This point has ${width} coordinates. Send two, or set dimension=2.`);
        }
      }
      if (count !== 2)
        throw json.invalid(`${SEGMENT}, and this has ${count}. Send longer lines as GeoJSON or WKT.`);
    }
    json.expectEnd();
    return pairs.view();
  }

  private addPoint(xy: Float64Array, p: number, feature: number): void {
    this.xy.push(xy[2 * p]);
    this.xy.push(xy[2 * p + 1]);
    this.numbers.push(0);
    this.features.push(feature);
    this.closers.push(0);
  }

  /** Adds an edge from the last point added to point p. */
  private addEdge(xy: Float64Array, p: number, number: number, feature: number): void {
    this.ids.push(this.pointCount - 1);
    this.numbers.data[this.pointCount - 1] = number;
    this.addPoint(xy, p, feature);
  }

  private addPairs(xy: Float64Array): void {
    for (let i = 0; 4 * i < xy.length; i++) {
      if (Number.isNaN(xy[4 * i]) || Number.isNaN(xy[4 * i + 2])) continue;
      this.addPoint(xy, 2 * i, i);
      this.addEdge(xy, 2 * i + 1, i, i);
    }
  }

  private readFeatures(source: Source): void {
    const { coordinates, pathOffsets, shapeOffsets, featureOffsets, kinds, skipped } = readShapes(
      source,
      this.options,
    );
    this.hasFeatures = true;
    this.skipped += skipped;
    for (let shape = 0, feature = 0, number = 0; shape < kinds.length; shape++) {
      while (shape >= featureOffsets[feature + 1]) feature++;
      if (kinds[shape] === ShapeKind.point) {
        throw fileProblem(source, `Feature ${feature} holds a point. Send only lines and polygons.`);
      }
      if (kinds[shape] === ShapeKind.absent) {
        this.empty++;
        this.skipped--;
        continue;
      }
      for (let path = shapeOffsets[shape]; path < shapeOffsets[shape + 1]; path++) {
        const points = coordinates.subarray(2 * pathOffsets[path], 2 * pathOffsets[path + 1]);
        if (points.length === 2) {
          throw fileProblem(
            source,
            `Feature ${feature} has a line or ring of one position. Send at least two.`,
          );
        }
        if (points.length > 0)
          number += this.addPath(points, kinds[shape] === ShapeKind.polygon, number, feature);
      }
    }
  }

  /** Gives how many numbers the path takes. An edge that is left out, for want of length or of an end, keeps its number. */
  private addPath(xy: Float64Array, isRing: boolean, firstNumber: number, feature: number): number {
    const count = xy.length / 2;
    const isClosed = samePoint(xy, 0, count - 1);
    const edgeCount = isRing && !isClosed ? count : count - 1;
    const first = this.pointCount;
    let isJoined = false;
    for (let i = 0; i < edgeCount; i++) {
      const to = (i + 1) % count;
      if (Number.isNaN(xy[2 * i]) || Number.isNaN(xy[2 * to])) isJoined = false;
      else if (!samePoint(xy, i, to)) {
        if (!isJoined) this.addPoint(xy, i, feature);
        this.addEdge(xy, to, firstNumber + i, feature);
        isJoined = true;
      }
    }
    if (this.pointCount > first) {
      if (samePoint(this.xy.data, first, this.pointCount - 1)) this.closers.data[first] = this.pointCount - 2;
    } else if (isClosed) {
      // A line that never moves is a segment of no length, and can touch.
      this.addPoint(xy, 0, feature);
      this.addEdge(xy, 0, firstNumber, feature);
    }
    return edgeCount;
  }

  finish(boundary: number): Segments {
    return {
      edges: { xy: this.xy.share(), ids: this.ids.share() },
      rules: { boundary, closers: this.hasFeatures ? this.closers.share() : null },
      labels: { numbers: this.numbers.share(), features: this.hasFeatures ? this.features.share() : null },
      warnings: [...this.warnings, ...emptyFeaturesWarning(this.empty), ...skippedWarning(this.skipped)],
    };
  }
}

export function readSegments(segments: Source, others: Source | undefined, options: ReadOptions): Segments {
  const reader = new SegmentsReader(options);
  reader.read(segments);
  const firstCount = reader.pointCount;
  if (others) reader.read(others);
  const result = reader.finish(others ? firstCount : 0);
  // A boundary of 0 would pair the others among themselves.
  if (firstCount === 0) result.edges.ids = new Int32Array(0);
  return result;
}
