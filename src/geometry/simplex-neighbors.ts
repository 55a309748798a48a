/**
 * Which simplices share a face, from their canonical rows alone. A face is matched at its least vertex: that is the
 * first corner of its simplex, except for the face opposite that corner.
 */
import { checkpoint } from '../base/cancellation.js';
import { IntList } from '../base/growable.js';
import { groupByKey, type Lists } from '../base/lists.js';
import { sharedInts } from '../base/memory.js';
import { scramble } from '../base/random.js';

export interface FaceIndex {
  /** The first simplex that starts with each vertex or a later one. */
  starts: Int32Array;
  /** The simplices in which each vertex is second least. */
  seconds: Lists;
}

export function indexFaces(rows: Int32Array, width: number, vertices: number): FaceIndex {
  const starts = sharedInts(vertices + 1);
  const keys = new Int32Array(rows.length / width);
  for (let s = 0; s < keys.length; s++) {
    starts[rows[width * s] + 1]++;
    keys[s] = Math.min(rows[width * s + 1], rows[width * s + 2]);
  }
  for (let vertex = 0; vertex < vertices; vertex++) starts[vertex + 1] += starts[vertex];
  return { starts, seconds: groupByKey(keys, vertices) };
}

/** Whether the simplices at `a` and `b` have the same corners, apart from those at `face` and `twin`. */
function sameFace(
  rows: Int32Array,
  width: number,
  a: number,
  face: number,
  b: number,
  twin: number,
): boolean {
  let shared = 0;
  for (let k = a; k < a + width; k++)
    for (let j = b; j < b + width; j++) shared += +(rows[j] === rows[k]) & +(k !== face) & +(j !== twin);
  return shared === width - 1;
}

/** Fills in `neighbors` for the faces whose least vertex is from `start` up to `end`. */
export function matchFaces(
  rows: Int32Array,
  width: number,
  { starts, seconds }: FaceIndex,
  neighbors: Int32Array,
  start: number,
  end: number,
): void {
  const faces = new IntList();
  const hashes = new IntList();
  const add = (s: number, from: number, to: number): void => {
    let sum = 0;
    for (let k = 0; k < width; k++) sum ^= scramble(rows[width * s + k] + 1);
    for (let face = width * s + from; face < width * s + to; face++) {
      faces.push(face);
      hashes.push(sum ^ scramble(rows[face] + 1));
    }
  };
  let table = new Int32Array(64);
  for (let vertex = start; vertex < end; vertex++) {
    if ((vertex & 0xff) === 0 || faces.length > 1024) checkpoint();
    faces.length = hashes.length = 0;
    for (let s = starts[vertex]; s < starts[vertex + 1]; s++) add(s, 1, width);
    for (let i = seconds.offsets[vertex]; i < seconds.offsets[vertex + 1]; i++) add(seconds.items[i], 0, 1);
    const mask = -1 >>> Math.clz32(2 * faces.length + 1);
    if (mask >= table.length) table = new Int32Array(mask + 1);
    for (let slot = 0; slot <= mask; slot++) table[slot] = -1;
    for (let i = 0; i < faces.length; i++) {
      const face = faces.data[i];
      const s = (face / width) | 0;
      let slot = hashes.data[i] & mask;
      for (; table[slot] >= 0; slot = (slot + 1) & mask) {
        if (hashes.data[table[slot]] !== hashes.data[i]) continue;
        const twin = faces.data[table[slot]];
        const other = (twin / width) | 0;
        if (!sameFace(rows, width, width * s, face, width * other, twin)) continue;
        neighbors[face] = other;
        neighbors[twin] = s;
        break;
      }
      if (table[slot] < 0) table[slot] = i;
    }
  }
}
