/** Some of the input's points as bytes, for a process that does not have the input. */
import { sharedBytes } from '../../base/memory.js';
import type { Points } from '../points.js';

/** The points' float64 coordinates, then their int32 input indices, ascending. It starts on a multiple of 8 bytes. */
export type Parcel = Uint8Array;

export interface OpenParcel extends Points {
  ids: Int32Array;
}

export function parcelSize(parcel: Parcel, dimension: number): number {
  return parcel.length / (8 * dimension + 4);
}

/** Views, not copies. */
export function openParcel(parcel: Parcel, dimension: number): OpenParcel {
  const count = parcelSize(parcel, dimension);
  const coordinates = new Float64Array(parcel.buffer, parcel.byteOffset, count * dimension);
  const ids = new Int32Array(parcel.buffer, parcel.byteOffset + coordinates.byteLength, count);
  return { coordinates, dimension, ids };
}

function emptyParcel(count: number, dimension: number): Parcel {
  return sharedBytes(count * (8 * dimension + 4));
}

/** The points at `positions`, which ascend. They are the input's own unless `points` has `ids`. */
export function packParcel(points: Points & { ids?: Int32Array }, positions: Int32Array): Parcel {
  const { coordinates, dimension, ids } = points;
  const parcel = emptyParcel(positions.length, dimension);
  const packed = openParcel(parcel, dimension);
  for (let i = 0, to = 0; i < positions.length; i++) {
    const from = positions[i];
    packed.ids[i] = ids ? ids[from] : from;
    for (let axis = 0; axis < dimension; axis++)
      packed.coordinates[to++] = coordinates[from * dimension + axis];
  }
  return parcel;
}

/** Merges by input index, so that among equal points the lowest index still comes first. */
export function mergeParcels(left: OpenParcel, right: OpenParcel): OpenParcel {
  const { dimension } = left;
  const merged = openParcel(emptyParcel(left.ids.length + right.ids.length, dimension), dimension);
  for (let i = 0, l = 0, r = 0, to = 0; i < merged.ids.length; i++) {
    const fromLeft = r === right.ids.length || (l < left.ids.length && left.ids[l] < right.ids[r]);
    const { coordinates, ids } = fromLeft ? left : right;
    const from = fromLeft ? l++ : r++;
    merged.ids[i] = ids[from];
    for (let axis = 0; axis < dimension; axis++)
      merged.coordinates[to++] = coordinates[from * dimension + axis];
  }
  return merged;
}
