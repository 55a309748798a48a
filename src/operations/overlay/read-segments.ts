/** Segments from pairs of points, or from the lines and rings of features. */
import { joinFloats } from '../../base/memory.js';
import type { Warning } from '../../base/problem.js';
import { readShapes } from '../../formats/read-shapes.js';
import { countAbsent } from '../../formats/shapes.js';
import { skippedWarning } from '../../formats/skipped.js';
import type { ReadOptions, Source } from '../../formats/source.js';
import type { Edges } from '../../geometry/overlay/frame.js';
import type { PairRules } from '../../geometry/overlay/intersections.js';
import { emptyFeaturesWarning } from './options.js';
import { readPairs } from './segment-pairs.js';
import { joinSets, type SegmentSet, setOfPairs, setOfShapes } from './segment-sets.js';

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

/** A set of segments, with the coordinates of its stretches if it was read side by side. */
export interface GivenSet {
  source: Source;
  stretches: Float64Array[] | null;
}

export function readSegments(
  segments: GivenSet,
  others: GivenSet | undefined,
  options: ReadOptions,
): Segments {
  const warnings: Warning[] = [];
  let skipped = 0;
  let empty = 0;
  const read = ({ source, stretches }: GivenSet): SegmentSet => {
    if (stretches) return setOfPairs(joinFloats(stretches), false);
    const pairs = readPairs(source, options);
    if (pairs) {
      warnings.push(...pairs.warnings.filter(({ code }) => code !== 'points-skipped'));
      skipped += pairs.skipped;
      return setOfPairs(pairs.coordinates, pairs.skipped > 0);
    }
    const shapes = readShapes(source, options);
    const absent = countAbsent(shapes);
    empty += absent;
    skipped += shapes.skipped - absent;
    return setOfShapes(shapes, source);
  };
  const first = read(segments);
  const { xy, ids, numbers, features, closers } = others ? joinSets(first, read(others)) : first;
  const firstCount = first.numbers.length;
  return {
    // A boundary of 0 would pair the others among themselves.
    edges: { xy, ids: firstCount > 0 ? ids : new Int32Array(0) },
    rules: { boundary: others ? firstCount : 0, closers },
    labels: { numbers, features },
    warnings: [...warnings, ...emptyFeaturesWarning(empty), ...skippedWarning(skipped)],
  };
}
