/** One set of a request's segments as edges, with what the user calls each. */
import { FloatList, IntList } from '../../base/growable.js';
import { joinFloats, joinInts, sharedFloats, sharedInts } from '../../base/memory.js';
import { fileProblem } from '../../formats/faults.js';
import { ShapeKind, type Shapes } from '../../formats/shapes.js';
import type { Source } from '../../formats/source.js';
import { samePoint } from '../../geometry/equal-points.js';
import type { Edges } from '../../geometry/overlay/frame.js';

/** The arrays beside the edges have an entry a point, which speaks of the edge that starts there. */
export interface SegmentSet extends Edges {
  numbers: Int32Array;
  /** Null for plain pairs. */
  features: Int32Array | null;
  /** As in `PairRules`. */
  closers: Int32Array | null;
}

function isWhole(pairs: Float64Array, segment: number): boolean {
  return !Number.isNaN(pairs[4 * segment]) && !Number.isNaN(pairs[4 * segment + 2]);
}

/** A segment that lacks an end is left out, and keeps its number. With no such one, `pairs` serves as it is. */
export function setOfPairs(pairs: Float64Array, anySkipped: boolean): SegmentSet {
  const ids = sharedInts(pairs.length / 4);
  const numbers = sharedInts(pairs.length / 2);
  const xy = anySkipped ? sharedFloats(pairs.length) : pairs;
  let count = 0;
  for (let segment = 0; segment < ids.length; segment++) {
    if (anySkipped) {
      if (!isWhole(pairs, segment)) continue;
      for (let k = 0; k < 4; k++) xy[4 * count + k] = pairs[4 * segment + k];
    }
    ids[count] = 2 * count;
    numbers[2 * count++] = segment;
  }
  return {
    xy: xy.subarray(0, 4 * count),
    ids: ids.subarray(0, count),
    numbers: numbers.subarray(0, 2 * count),
    features: null,
    closers: null,
  };
}

class PathsBuilder {
  private readonly xy = new FloatList();
  private readonly ids = new IntList();
  private readonly numbers = new IntList();
  private readonly features = new IntList();
  private readonly closers = new IntList();

  private get pointCount(): number {
    return this.numbers.length;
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

  /** Gives how many numbers the path takes. An edge that is left out, for want of length or of an end, keeps its number. */
  addPath(xy: Float64Array, isRing: boolean, firstNumber: number, feature: number): number {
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

  finish(): SegmentSet {
    return {
      xy: this.xy.share(),
      ids: this.ids.share(),
      numbers: this.numbers.share(),
      features: this.features.share(),
      closers: this.closers.share(),
    };
  }
}

/** The lines and rings of features, edge by edge. */
export function setOfShapes(shapes: Shapes, source: Source): SegmentSet {
  const { coordinates, pathOffsets, shapeOffsets, featureOffsets, kinds } = shapes;
  const paths = new PathsBuilder();
  for (let shape = 0, feature = 0, number = 0; shape < kinds.length; shape++) {
    while (shape >= featureOffsets[feature + 1]) feature++;
    if (kinds[shape] === ShapeKind.absent) continue;
    if (kinds[shape] === ShapeKind.point)
      throw fileProblem(source, `Feature ${feature} holds a point. Send only lines and polygons.`);
    for (let path = shapeOffsets[shape]; path < shapeOffsets[shape + 1]; path++) {
      const points = coordinates.subarray(2 * pathOffsets[path], 2 * pathOffsets[path + 1]);
      if (points.length === 2)
        throw fileProblem(
          source,
          `Feature ${feature} has a line or ring of one position. Send at least two.`,
        );
      if (points.length > 0)
        number += paths.addPath(points, kinds[shape] === ShapeKind.polygon, number, feature);
    }
  }
  return paths.finish();
}

/** The points of `second` after those of `first`. Beside features, each plain pair is a feature of its own. */
export function joinSets(first: SegmentSet, second: SegmentSet): SegmentSet {
  const shift = first.numbers.length;
  const hasFeatures = first.features !== null || second.features !== null;
  return {
    xy: joinFloats([first.xy, second.xy]),
    ids: joinInts([first.ids, second.ids.map((id) => id + shift)]),
    numbers: joinInts([first.numbers, second.numbers]),
    features: hasFeatures
      ? joinInts([first.features ?? first.numbers, second.features ?? second.numbers])
      : null,
    // Only pairs across the two sets count, and no line runs from one into the other.
    closers: null,
  };
}
