/**
 * Zeroed arrays that pass between tasks without a copy, and that several tasks may write to.
 * Scratch space that stays inside one task is an ordinary typed array.
 */

let sharing = true;

/** A thread that runs all of a request's tasks itself turns sharing off: ordinary memory is cheaper to get and free. */
export function setSharing(enabled: boolean): void {
  sharing = enabled;
}

export function sharedBytes(length: number): Uint8Array {
  return sharing ? new Uint8Array(new SharedArrayBuffer(length)) : new Uint8Array(length);
}

export function sharedInts(length: number): Int32Array {
  return sharing ? new Int32Array(new SharedArrayBuffer(4 * length)) : new Int32Array(length);
}

export function sharedFloats(length: number): Float64Array {
  return sharing ? new Float64Array(new SharedArrayBuffer(8 * length)) : new Float64Array(length);
}

/** Copies bytes natively. `set` and `copy` write shared memory a byte at a time, five times slower than `fill`. */
export function copyBytes(source: ArrayBufferView, target: ArrayBufferView, targetOffset: number): void {
  if (source.byteLength === 0) return;
  const from = new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  Buffer.from(target.buffer, target.byteOffset + targetOffset, source.byteLength).fill(from);
}

function concatenate<T extends Uint8Array | Int32Array | Float64Array>(
  parts: readonly ArrayLike<number>[],
  allocate: (length: number) => T,
): T {
  const whole = allocate(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    const alike = part.length > 4096 && part.constructor === whole.constructor;
    if (alike) copyBytes(part as T, whole, at * whole.BYTES_PER_ELEMENT);
    else whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  return concatenate(parts, sharedBytes);
}

export function joinInts(parts: readonly ArrayLike<number>[]): Int32Array {
  return concatenate(parts, sharedInts);
}

export function joinFloats(parts: readonly ArrayLike<number>[]): Float64Array {
  return concatenate(parts, sharedFloats);
}

/** The integers from `start` up to `end`. */
export function sequence(start: number, end: number): Int32Array {
  const values = sharedInts(end - start);
  for (let i = 0; i < values.length; i++) values[i] = start + i;
  return values;
}

/** The same bytes with Buffer's native search and text decoding. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
