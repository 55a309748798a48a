import { copyBytes, joinFloats, joinInts, sharedFloats } from './memory.js';

/** A copy of `array` with room for `length` entries, and at least twice the room it had. */
export function grown<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** Fills the start of `larger` with `array`, and gives it. For arrays that grow in the arena, in few steps. */
export function movedTo<T extends Int32Array | Float64Array>(larger: T, array: T): T {
  copyBytes(array, larger, 0);
  return larger;
}

// The two lists are separate classes so that each `push` is compiled for one kind of array.

/** A growable list of 32-bit integers. `data` is replaced as it grows. */
export class IntList {
  data: Int32Array;
  length = 0;

  constructor(capacity = 16) {
    this.data = new Int32Array(capacity);
  }

  push(value: number): void {
    if (this.length === this.data.length) this.data = grown(this.data, 16);
    this.data[this.length++] = value;
  }

  /** Makes room for `extra` more entries, to be written straight into `data`. */
  reserve(extra: number): void {
    if (this.length + extra > this.data.length) this.data = grown(this.data, this.length + extra);
  }

  pop(): number {
    return this.data[--this.length];
  }

  /** The entries, good until the next change. */
  view(): Int32Array {
    return this.data.subarray(0, this.length);
  }

  /** A copy that can pass between tasks. */
  share(): Int32Array {
    return joinInts([this.view()]);
  }
}

/** A growable list of float64 values. `data` is replaced as it grows. */
export class FloatList {
  data: Float64Array;
  length = 0;
  private sharedRoom: Float64Array | null = null;

  constructor(capacity = 8) {
    this.data = new Float64Array(capacity);
  }

  /** A list that starts in the request's memory, which is not fresh. Unless it outgrows that, `share` copies nothing. */
  static shared(capacity: number): FloatList {
    const list = new FloatList(0);
    list.data = list.sharedRoom = sharedFloats(capacity);
    return list;
  }

  push(value: number): void {
    if (this.length === this.data.length) this.data = grown(this.data, 16);
    this.data[this.length++] = value;
  }

  /** Makes room for `extra` more entries, to be written straight into `data`. */
  reserve(extra: number): void {
    if (this.length + extra > this.data.length) this.data = grown(this.data, this.length + extra);
  }

  view(): Float64Array {
    return this.data.subarray(0, this.length);
  }

  share(): Float64Array {
    return this.data === this.sharedRoom ? this.view() : joinFloats([this.view()]);
  }
}
