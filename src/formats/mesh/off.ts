/** Geomview's Object File Format, in text. Normals and colours after a vertex or a face are passed over. */
import { FloatList } from '../../base/growable.js';
import { ListsBuilder } from '../../base/lists.js';
import type { Source } from '../source.js';
import { Scanner } from '../text/scanner.js';
import type { Mesh } from './mesh.js';

function skipNumbers(text: Scanner): void {
  while (!text.atLineEnd()) text.number();
}

export function readOff(source: Source, skip: boolean): Mesh {
  const text = new Scanner(source);
  text.seek();
  // The keyword is optional, and ModelNet's files run it into the first count.
  const [keyword = '', , higher] =
    /^(ST)?C?N?(4?n?)OFF/.exec(text.bytes.toString('latin1', text.position, text.position + 9)) ?? [];
  text.position += keyword.length;
  if (higher || text.take('binary')) throw text.problem('only OFF in text and in three dimensions is read.');
  text.seek();
  const vertexCount = text.count('the number of vertices');
  const faceCount = text.count('the number of faces');
  skipNumbers(text);

  const coordinates = new FloatList();
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    text.seekPromised(vertex, vertexCount, 'vertices');
    text.vertex(coordinates, skip);
    if (keyword !== 'OFF') skipNumbers(text);
    else if (!text.atLineEnd())
      throw text.expected('a vertex of three numbers to end (for colours, start with COFF)');
  }
  const faces = new ListsBuilder();
  for (let face = 0; face < faceCount; face++) {
    text.seekPromised(face, faceCount, 'faces');
    for (let left = text.count('the number of corners of a face'); left > 0; left--) {
      text.seek();
      const vertex = text.count('the number of a vertex');
      if (vertex >= vertexCount)
        throw text.problem(`a face names vertex ${vertex}, and the last is ${vertexCount - 1}.`);
      faces.push(vertex);
    }
    faces.close();
    skipNumbers(text);
  }
  text.expectEnd(`the ${vertexCount} vertices and ${faceCount} faces that the header promises`);
  return { coordinates: coordinates.share(), faces: faces.share() };
}
