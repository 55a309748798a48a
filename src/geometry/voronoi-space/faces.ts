/** Writes rings of rounded vertices as the faces of a cell. Two cells make the same of the ring between them. */
import { IntList } from '../../base/growable.js';

/** What follows each face in a cell's list. */
export const END_OF_FACE = -1;

/** Up to this many vertices, comparing all pairs is the quickest way to find a repeat. */
const SHORT_RING = 32;

function hasRepeat(ring: Int32Array, length: number): boolean {
  if (length > SHORT_RING) return new Set(ring.subarray(0, length)).size < length;
  for (let i = 2; i < length; i++) for (let j = 0; j < i - 1; j++) if (ring[i] === ring[j]) return true;
  return false;
}

export class FaceWriter {
  /** How many faces it has written. */
  count = 0;
  private readonly ring = new IntList();

  constructor(private readonly out: IntList) {}

  /** Adds a vertex to the ring in hand. */
  push(vertex: number): void {
    const { ring } = this;
    if (ring.length === 0 || ring.data[ring.length - 1] !== vertex) ring.push(vertex);
  }

  /** Ends the ring, and says whether it gave a face. */
  close(): boolean {
    const { data } = this.ring;
    const length = this.ring.length - (data[0] === data[this.ring.length - 1] ? 1 : 0);
    const before = this.count;
    this.ring.length = 0;
    if (hasRepeat(data, length)) this.writePinched(Array.from(data.subarray(0, length)));
    else this.write(data, length);
    return this.count > before;
  }

  private write(ring: ArrayLike<number>, length: number): void {
    if (length < 3) return;
    const { out } = this;
    let least = 0;
    for (let i = 1; i < length; i++) if (ring[i] < ring[least]) least = i;
    for (let i = least; i < length; i++) out.push(ring[i]);
    for (let i = 0; i < least; i++) out.push(ring[i]);
    out.push(END_OF_FACE);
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
      this.write(backward ? loop.reverse() : loop, loop.length);
      open.push(vertex);
    }
  }
}
