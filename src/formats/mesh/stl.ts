/** STL, in text and in binary. Every triangle has three vertices of its own. */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList } from '../../base/growable.js';
import { ListsBuilder } from '../../base/lists.js';
import { asBuffer, sequence, sharedFloats, sharedInts } from '../../base/memory.js';
import { notFinite, viewOf } from '../binary/fields.js';
import { fileProblem, requireBytes } from '../faults.js';
import { END } from '../json/reader.js';
import type { Source } from '../source.js';
import { looksLikeText } from '../text/encoding.js';
import { Scanner } from '../text/scanner.js';
import type { Mesh } from './mesh.js';

export const STL_HEADER_BYTES = 84;
export const STL_TRIANGLE_BYTES = 50;

function declaredCount(bytes: Uint8Array): number {
  return (bytes[80] | (bytes[81] << 8) | (bytes[82] << 16) | (bytes[83] << 24)) >>> 0;
}

/** Only the length tells, since many binary files start with "solid" too. No text under 7 GB can pass. */
export function isBinaryStl(bytes: Uint8Array): boolean {
  return bytes.length === STL_HEADER_BYTES + STL_TRIANGLE_BYTES * declaredCount(bytes);
}

/** For binary data of the wrong length: whether it is still best explained as STL, cut short or padded. */
export function mayBeBinaryStl(bytes: Uint8Array, mayBeFloats: boolean): boolean {
  if (bytes.length < STL_HEADER_BYTES) return false;
  const title = asBuffer(bytes).toString('latin1', 0, 80);
  if (/^solid|^[ -~]*\bSTL|^[ -~]{12,}\0*$/.test(title)) return true;
  const spare = bytes.length - STL_HEADER_BYTES - STL_TRIANGLE_BYTES * declaredCount(bytes);
  return !mayBeFloats && declaredCount(bytes) > 0 && spare > 0 && spare < STL_TRIANGLE_BYTES;
}

function readBinary(source: Source, skip: boolean): Mesh {
  const { bytes, end } = source;
  requireBytes(source, 0, STL_HEADER_BYTES, 'the header of a binary STL');
  // A program that streams its triangles may never go back to write their number.
  const count = declaredCount(bytes) || Math.ceil((end - STL_HEADER_BYTES) / STL_TRIANGLE_BYTES);
  requireBytes(
    source,
    STL_HEADER_BYTES,
    STL_TRIANGLE_BYTES * count,
    `the ${count} triangles of this binary STL`,
  );
  const last = STL_HEADER_BYTES + STL_TRIANGLE_BYTES * count;
  if (end - last >= STL_TRIANGLE_BYTES && bytes.subarray(last, end).some((byte) => byte !== 0)) {
    throw fileProblem(
      source,
      `The STL's header promises ${count} triangles, and more follow at byte ${last}. Export it again.`,
    );
  }
  const view = viewOf(bytes);
  const coordinates = sharedFloats(9 * count);
  const offsets = sharedInts(count + 1);
  for (let triangle = 0; triangle < count; triangle++) {
    if ((triangle & 0xffff) === 0) checkpoint();
    for (let k = 0, at = STL_HEADER_BYTES + STL_TRIANGLE_BYTES * triangle + 12; k < 9; k++, at += 4) {
      const value = view.getFloat32(at, true);
      if (!skip && !Number.isFinite(value)) throw notFinite(source, 3 * triangle + Math.floor(k / 3), at);
      coordinates[9 * triangle + k] = value;
    }
    offsets[triangle + 1] = 3 * triangle + 3;
  }
  return { coordinates, faces: { offsets, items: sequence(0, 3 * count) } };
}

function readText(source: Source, skip: boolean): Mesh {
  const text = new Scanner(source);
  const coordinates = new FloatList();
  const faces = new ListsBuilder();
  const take = (keyword: string): boolean => text.seek() !== END && text.take(keyword);
  const expect = (keyword: string): void => {
    if (!take(keyword)) throw text.expected(`"${keyword}" in the STL`);
  };
  do {
    expect('solid');
    text.nextLine();
    while (!take('endsolid')) {
      if (!take('facet')) throw text.expected('"facet" or "endsolid" in the STL');
      // Normals are often missing or wrong, and the winding says the same.
      if (take('normal')) for (let axis = 0; axis < 3 && !text.atLineEnd(); axis++) text.number();
      expect('outer');
      expect('loop');
      for (let corner = 0; corner < 3 || !take('endloop'); corner++) {
        expect('vertex');
        faces.push(coordinates.length / 3);
        text.vertex(coordinates, skip);
      }
      faces.close();
      expect('endfacet');
    }
    text.nextLine();
  } while (text.seek() !== END);
  return { coordinates: coordinates.share(), faces: faces.share() };
}

export function readStl(source: Source, skip: boolean): Mesh {
  const { bytes } = source;
  return (isBinaryStl(bytes) || !looksLikeText(bytes) ? readBinary : readText)(source, skip);
}
