/** Writes rings of rounded vertices as the faces of a cell. Two cells make the same of the ring between them. */
import { grown, IntList } from '../../base/growable.js';

/** What follows each face in a cell's list. */
export const END_OF_FACE = -1;

const SHORT_RING = 32;

/** Three one-word Bloom filters clear nearly every ring in one pass. */
function hasRepeat(ring: Int32Array, length: number): boolean {
  let suspect = 0;
  for (let i = 0, low = 0, middle = 0, high = 0; i < length; i++) {
    const vertex = ring[i];
    suspect |= (low >> vertex) & (middle >> (vertex >> 5)) & (high >> ((vertex >> 10) + vertex));
    low |= 1 << vertex;
    middle |= 1 << (vertex >> 5);
    high |= 1 << ((vertex >> 10) + vertex);
  }
  if ((suspect & 1) === 0) return false;
  if (length > SHORT_RING) return new Set(ring.subarray(0, length)).size < length;
  for (let i = 2; i < length; i++) for (let j = 0; j < i - 1; j++) if (ring[i] === ring[j]) return true;
  return false;
}

export class FaceWriter {
  /** How many faces it has written. */
  count = 0;
  private readonly ring = new IntList();
  private last = -1;

  constructor(private readonly out: IntList) {}

  /** Adds a vertex to the ring in hand. */
  push(vertex: number): void {
    if (vertex !== this.last) this.ring.push(vertex);
    this.last = vertex;
  }

  /** Ends the ring, and says whether it gave a face. */
  close(): boolean {
    const { data } = this.ring;
    const length = this.ring.length - (data[0] === this.last ? 1 : 0);
    const before = this.count;
    this.ring.length = 0;
    this.last = -1;
    if (hasRepeat(data, length)) this.writePinched(Array.from(data.subarray(0, length)));
    else this.write(data, length);
    return this.count > before;
  }

  /** Starts at the least vertex. Where that is cannot be predicted, so no branch depends on it. */
  private write(ring: Int32Array, length: number): void {
    if (length < 3) return;
    const { out } = this;
    if (out.length + length >= out.data.length) out.data = grown(out.data, out.length + length + 1);
    const { data } = out;
    let from = 0;
    for (let i = 1; i < length; i++) from += (i - from) & ((ring[i] - ring[from]) >> 31);
    let to = out.length;
    for (let i = from - length; i < from; i++) data[to++] = ring[i + (length & (i >> 31))];
    data[to] = END_OF_FACE;
    out.length = to + 1;
    this.count++;
  }

  /** Rounding has pinched the ring, which falls into loops. It is read in a way that depends on neither its start nor its direction. */
  private writePinched(ring: number[]): void {
    const least = ring.reduce((a, b) => Math.min(a, b));
    const readings = [ring, ring.toReversed()].flatMap((way, backward) =>
      way.flatMap((vertex, i) =>
        vertex === least ? [{ path: [...way.slice(i), ...way.slice(0, i + 1)], backward }] : [],
      ),
    );
    const { path, backward } = readings.reduce((best, other) => {
      const at = best.path.findIndex((vertex, i) => vertex !== other.path[i]);
      return at >= 0 && other.path[at] < best.path[at] ? other : best;
    });
    const open: number[] = [];
    for (const vertex of path) {
      const earlier = open.lastIndexOf(vertex);
      const loop = earlier < 0 ? [] : open.splice(earlier);
      this.write(Int32Array.from(backward ? loop.reverse() : loop), loop.length);
      open.push(vertex);
    }
  }
}
