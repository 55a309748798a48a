/** The operands of a polygon boolean. */
import { privately } from '../../base/memory.js';
import type { Warning } from '../../base/problem.js';
import { fileProblem } from '../../formats/faults.js';
import { featureCount } from '../../formats/figures.js';
import { takeSource } from '../../formats/json/envelope.js';
import { JsonReader, OPEN_OBJECT } from '../../formats/json/reader.js';
import { readShapes } from '../../formats/read-shapes.js';
import { countAbsent, findNonPolygon, type Shapes } from '../../formats/shapes.js';
import { skippedWarning } from '../../formats/skipped.js';
import type { ReadOptions, Source } from '../../formats/source.js';
import type { BooleanOp } from '../../geometry/overlay/expression.js';
import { type Operands, OperandsBuilder } from '../../geometry/overlay/polygons.js';
import { readExpression } from '../read-expression.js';
import { emptyFeaturesWarning } from './options.js';

/** A JSON result of this operation stands for its geometry. */
function unwrapResult(source: Source): Source {
  const json = new JsonReader(source);
  if (source.format !== 'geojson' || json.peek() !== OPEN_OBJECT) return source;
  let geometry = source;
  for (let key = json.enterObject(); key !== null; key = json.nextKey()) {
    if (key === 'type') return source;
    if (key === 'geometry') geometry = takeSource(json);
    else json.skipValue(true);
  }
  return geometry;
}

function requirePolygons(shapes: Shapes, source: Source): void {
  const stray = findNonPolygon(shapes);
  if (!stray) return;
  const operand = source.pointer ? `the operand at ${source.pointer}` : 'the body';
  const subject = featureCount(shapes) > 1 ? `feature ${stray.feature} of ${operand}` : operand;
  const kind = stray.isPoint ? 'a point' : 'a line';
  throw fileProblem(source, `There is ${kind} in ${subject}. Send only Polygons and MultiPolygons.`);
}

/** Whoever asks for the intersection of one layer most likely meant that of its features, and would get their union. */
function loneOperandWarning(op: BooleanOp, operandCount: number, polygonCount: number): Warning[] {
  if (op === 'union' || operandCount !== 1 || polygonCount < 2) return [];
  const message =
    `The ${op} has one operand, so the result is the union of its ${polygonCount} polygons. To combine them with ` +
    'each other, list them as operands, or send a FeatureCollection as the whole body.';
  return [{ code: 'one-operand', message }];
}

/** Where `operands` is one collection and not a list, each of its features is an operand. */
export function readOperands(
  op: BooleanOp,
  list: Source,
  options: ReadOptions,
): { operands: Operands; warnings: Warning[] } {
  const builder = new OperandsBuilder();
  let empty = 0;
  let skipped = 0;
  let operandCount = 0;
  let polygonCount = 0;
  const read = (source: Source, parent: number, byFeature = false): void => {
    const shapes = readShapes(unwrapResult(source), options);
    requirePolygons(shapes, source);
    const absent = countAbsent(shapes);
    empty += absent;
    skipped += shapes.skipped - absent;
    const { coordinates: xy, pathOffsets: ringOffsets, shapeOffsets, featureOffsets } = shapes;
    const bounds = byFeature ? featureOffsets : [0, shapeOffsets.length - 1];
    operandCount += bounds.length - 1;
    polygonCount += shapes.kinds.length - absent;
    for (let i = 0; i + 1 < bounds.length; i++) {
      builder.add(
        { xy, ringOffsets, polygonOffsets: shapeOffsets.subarray(bounds[i], bounds[i + 1] + 1) },
        parent,
      );
    }
  };
  // There may be many thousands of small operands, and none leaves this thread.
  privately(() =>
    readExpression(op, list, builder.terms, read, (source, parent) => read(source, parent, true)),
  );
  return {
    operands: builder.finish(),
    warnings: [
      ...emptyFeaturesWarning(empty),
      ...skippedWarning(skipped),
      ...loneOperandWarning(op, operandCount, polygonCount),
    ],
  };
}
