/** Wavefront OBJ: its `v` and `f` statements. */
import { FloatList } from '../../base/growable.js';
import { ListsBuilder } from '../../base/lists.js';
import { quote } from '../../base/problem.js';
import { lineProblem } from '../faults.js';
import { END } from '../json/reader.js';
import { parseNumber } from '../parse-number.js';
import type { Source } from '../source.js';
import { BACKSLASH, CR, LF, POINT, SLASH, SPACE } from '../text/ascii.js';
import { Scanner } from '../text/scanner.js';
import type { Mesh } from './mesh.js';

/** The other statements of the specification. An unknown one may be a damaged vertex, so it is not passed over. */
const IGNORED = new Set(
  (
    'vp g o s l p mg usemtl mtllib usemap maplib cstype deg bmat step curv curv2 surf parm trim hole scrv sp end con ' +
    'bevel c_interp d_interp lod shadow_obj trace_obj ctech stech vc'
  ).split(' '),
);

const value = new Float64Array(1);

/** Whether the statement goes on. A backslash carries it over to the next line. */
function continues(text: Scanner): boolean {
  while (text.peek() === BACKSLASH) text.nextLine();
  return !text.atLineEnd();
}

function skipStatement(text: Scanner): void {
  const { bytes } = text;
  for (let joined = true; joined && text.position < bytes.length; ) {
    text.nextLine();
    const last = text.position - (bytes[text.position - 1] === LF && bytes[text.position - 2] === CR ? 3 : 2);
    joined = bytes[last] === BACKSLASH && bytes[last - 1] <= SPACE;
  }
}

/** The vertex of a corner such as `7`, `7/2/3` or `-1//4`, counted from 0. */
function readCorner(text: Scanner, vertexCount: number): number {
  const { bytes } = text;
  let end = parseNumber(bytes, text.position, value, 0, POINT);
  const vertex = value[0] < 0 ? vertexCount + value[0] : value[0] - 1;
  const next = end >= 0 && end < bytes.length ? bytes[end] : SPACE;
  if (
    end < 0 ||
    vertex !== (vertex | 0) ||
    vertex < 0 ||
    (next > SPACE && next !== SLASH && next !== BACKSLASH)
  ) {
    throw text.expected('the number of a vertex, counted from 1');
  }
  while (end < bytes.length && bytes[end] > SPACE && bytes[end] !== BACKSLASH) end++;
  text.position = end;
  return vertex;
}

export function readObj(source: Source, skip: boolean): Mesh {
  const text = new Scanner(source);
  const coordinates = new FloatList();
  const faces = new ListsBuilder();
  // A face may name a vertex that comes later.
  let highest = -1;
  let highestAt = 0;
  while (text.seek() !== END) {
    if (text.take('v')) {
      for (let axis = 0; axis < 3; axis++) {
        continues(text);
        coordinates.push(text.coordinate(skip));
      }
      // A weight, which only curves use, or a colour.
      while (continues(text)) text.number();
    } else if (text.take('f') || text.take('fo')) {
      let corners = 0;
      for (; continues(text); corners++) {
        const vertex = readCorner(text, coordinates.length / 3);
        if (vertex > highest) highestAt = text.position;
        highest = Math.max(highest, vertex);
        faces.push(vertex);
      }
      if (corners < 3) throw text.problem(`a face needs three corners, and this has ${corners}.`);
      faces.close();
    } else if (text.take('vn') || text.take('vt')) skipStatement(text);
    else {
      const word = text.word();
      if (!IGNORED.has(word)) throw text.problem(`${quote(word)} is not a statement of OBJ.`);
      skipStatement(text);
    }
  }
  if (3 * highest >= coordinates.length) {
    throw lineProblem(
      source,
      highestAt,
      `a face names vertex ${highest + 1}, and there are ${coordinates.length / 3}.`,
    );
  }
  return { coordinates: coordinates.share(), faces: faces.share() };
}
