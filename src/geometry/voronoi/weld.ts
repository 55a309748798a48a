import { checkpoint } from '../../base/cancellation.js';
import { sharedInts } from '../../base/memory.js';
import { unite } from '../../base/union-find.js';
import { hashPoint, samePoint } from '../equal-points.js';

/** Points that several threads sort into sets by place. */
export interface Welding {
  points: Float64Array;
  /** The sets, as `findRoot` reads them. */
  parents: Int32Array;
  /** Open addressing: a point plus one. */
  slots: Int32Array;
}

export function emptyWelding(points: Float64Array): Welding {
  const count = points.length / 2;
  return { points, parents: sharedInts(count), slots: sharedInts(2 ** (32 - Math.clz32(1.25 * count + 1))) };
}

/** Unites each of a range of points with whichever point was first entered at its place. */
export function weldPoints({ points, parents, slots }: Welding, start: number, end: number): void {
  const mask = slots.length - 1;
  for (let p = start; p < end; p++) {
    if ((p & 0x3fff) === 0) checkpoint();
    for (let slot = hashPoint(points, p) & mask; ; slot = (slot + 1) & mask) {
      const held = slots[slot] || Atomics.compareExchange(slots, slot, 0, p + 1);
      if (held !== 0 && !samePoint(points, held - 1, p)) continue;
      if (held !== 0) unite(parents, held - 1, p);
      break;
    }
  }
}
