/** The operands of a solid boolean: meshes in JSON or in files, and expressions of those. */
import { listCount } from '../../base/lists.js';
import { privately } from '../../base/memory.js';
import { MESH_KEYS, takeSource } from '../../formats/json/envelope.js';
import { JsonReader, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from '../../formats/json/reader.js';
import { readMesh } from '../../formats/mesh/read.js';
import type { Source } from '../../formats/source.js';
import type { BooleanOp } from '../../geometry/overlay/expression.js';
import { type Solids, SolidsBuilder } from '../../geometry/solid/solids.js';
import { readExpression } from '../read-expression.js';

export interface Input {
  solids: Solids;
  /** Where each operand is in the request. */
  pointers: string[];
}

const SHAPES = 'Send {"vertices", "faces"}, a mesh file, or {"op", "operands"}.';
const value = new Float64Array(1);

function readVertices(json: JsonReader, { xyz }: SolidsBuilder): void {
  for (let more = json.enterArray(); more; more = json.nextElement()) {
    const start = xyz.length;
    if (json.peek() !== OPEN_ARRAY)
      throw json.invalid(`A vertex must be an array such as [1, 2, 3], and this is ${json.describe()}.`);
    for (let inner = json.enterArray(); inner; inner = json.nextElement()) {
      const numeric = json.number(value, 0);
      if (!numeric || !Number.isFinite(value[0])) {
        const found = numeric ? 'too large for float64' : (json.nonFinite() ?? json.describe());
        throw json.invalid(`A coordinate must be a finite number, and this is ${found}.`);
      }
      xyz.push(value[0]);
    }
    if (xyz.length !== start + 3)
      throw json.invalid(`A vertex needs x, y and z, and this has ${xyz.length - start} coordinates.`);
  }
}

/** Reads the rest of an array that has been entered, if it has `any` elements. */
function readRing(json: JsonReader, any: boolean, builder: SolidsBuilder): void {
  const { rings, firstVertex } = builder;
  const count = builder.xyz.length / 3 - firstVertex;
  let length = 0;
  for (let more = any; more; more = json.nextElement(), length++) {
    const numeric = json.number(value, 0);
    const index = value[0];
    if (!numeric || !Number.isInteger(index) || index < 0 || index >= count) {
      const wanted = count === 0 ? 'but this operand has none' : `a whole number from 0 to ${count - 1}`;
      throw json.invalid(
        `This is ${numeric ? index : json.describe()}. Send the index of a vertex, ${wanted}.`,
      );
    }
    rings.push(firstVertex + index);
  }
  if (length < 3)
    throw json.invalid(`A face or a hole needs three vertices or more, and this has ${length}.`);
  rings.close();
}

function readFaces(json: JsonReader, builder: SolidsBuilder): void {
  for (let more = json.enterArray(); more; more = json.nextElement()) {
    if (json.peek() !== OPEN_ARRAY)
      throw json.invalid(
        `A face must be an array of indices such as [0, 1, 2], and this is ${json.describe()}.`,
      );
    const any = json.enterArray();
    if (any && json.peek() === OPEN_ARRAY) {
      do readRing(json, json.enterArray(), builder);
      while (json.nextElement());
    } else readRing(json, any, builder);
    builder.closeFace();
  }
}

/** Other keys are passed over, so that a result can be sent back as it came. */
function readJsonMesh(json: JsonReader, builder: SolidsBuilder): void {
  if (json.peek() !== OPEN_OBJECT) throw json.invalid(`This operand is ${json.describe()}. ${SHAPES}`);
  const seen = new Set<string>();
  let earlyFaces: Source | undefined;
  for (let key = json.enterObject(); key !== null; key = json.nextKey()) {
    if (key === 'op' || key === 'operands') throw json.invalid(`A mesh cannot have "${key}" too. ${SHAPES}`);
    if (!MESH_KEYS.includes(key)) {
      json.skipValue(true);
      continue;
    }
    if (seen.has(key)) throw json.invalid(`This operand has "${key}" twice. Send it once.`);
    seen.add(key);
    if (key === 'vertices') readVertices(json, builder);
    else if (seen.has('vertices')) readFaces(json, builder);
    else earlyFaces = takeSource(json);
  }
  json.expectEnd();
  const missing = MESH_KEYS.find((key) => !seen.has(key));
  if (missing) throw json.invalid(`This operand has no "${missing}". ${SHAPES}`);
  if (earlyFaces) readFaces(new JsonReader(earlyFaces), builder);
}

function readFile(source: Source, builder: SolidsBuilder): void {
  const { coordinates, faces } = readMesh(source);
  const { xyz, rings, firstVertex } = builder;
  xyz.reserve(coordinates.length);
  xyz.data.set(coordinates, xyz.length);
  xyz.length += coordinates.length;
  for (let face = 0; face < listCount(faces); face++) {
    // A point or a line bounds nothing.
    if (faces.offsets[face + 1] - faces.offsets[face] < 3) continue;
    for (let at = faces.offsets[face]; at < faces.offsets[face + 1]; at++)
      rings.push(firstVertex + faces.items[at]);
    rings.close();
    builder.closeFace();
  }
}

export function readOperands(op: BooleanOp, list: Source): Input {
  const builder = new SolidsBuilder();
  const pointers: string[] = [];
  // There may be many thousands of small operands, and none leaves this thread.
  privately(() =>
    readExpression(op, list, builder.terms, (source, parent) => {
      const json = new JsonReader(source);
      if (source.format === 'json' && json.peek() !== QUOTE) readJsonMesh(json, builder);
      else readFile(source, builder);
      builder.closeOperand(parent);
      pointers.push(source.pointer);
    }),
  );
  return { solids: builder.finish(), pointers };
}
