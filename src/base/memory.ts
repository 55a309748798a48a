/**
 * Zeroed arrays that pass between tasks without a copy, and that several tasks may write to.
 * Such an array lasts only as long as its request, and is a view of part of its buffer.
 * Scratch space is an ordinary typed array, unless it is large and taken only once a task: an arena's pages are warm,
 * but it frees nothing until the request ends.
 */

/** One buffer to take arrays from. If it is shared, any thread can. */
export interface Arena {
  buffer: ArrayBufferLike;
  /** The buffer's length, which a shared one is slow to tell. */
  size: number;
  /** Two counters of cache lines: those handed out, and those that did not fit. */
  used: Int32Array;
  /** Bytes from here on have never been handed out, and so are still zero. */
  dirty: number;
}

const LINE_BYTES = 64;

let arena: Arena | null = null;
let looseBytes = 0;
let sharing = true;

export function createArena(size: number, shared = true): Arena {
  const buffer = shared ? new SharedArrayBuffer(size) : new ArrayBuffer(size);
  const used = new Int32Array(buffer, 0, 2).fill(1, 0, 1);
  return { buffer, size, used, dirty: 0 };
}

/** How large the arena had to be to hold every array that was asked of it. */
export function neededBytes({ used }: Arena): number {
  return LINE_BYTES * (used[0] + used[1]);
}

/** Notes how much was used. With `reuse`, every array taken so far is dead. */
export function resetArena(spent: Arena, reuse: boolean): void {
  spent.dirty = Math.max(spent.dirty, LINE_BYTES * spent.used[0]);
  if (reuse) spent.used.set([1, 0]);
}

/** Given a number, `fill` writes shared memory an element at a time. Anything else it turns into one, for `memset`. */
function zero(buffer: ArrayBufferLike, start: number, bytes: number): void {
  Buffer.from(buffer, start, bytes).fill(false as unknown as number);
}

/** Resets an arena and zeroes it now, which is quicker than array by array when the arrays are small. */
export function wipeArena(spent: Arena): void {
  zero(spent.buffer, LINE_BYTES, LINE_BYTES * (spent.used[0] - 1));
  spent.used[0] = 1;
  spent.used[1] = 0;
}

/** Names the arena that this thread's shared arrays come from. With none, each has a buffer of its own. */
export function useArena(next: Arena | null): void {
  arena = next;
}

/** The shared bytes that this thread has allocated outside arenas since it was last asked. */
export function takeLooseBytes(): number {
  const bytes = looseBytes;
  looseBytes = 0;
  return bytes;
}

/** The offset of `bytes` bytes in the arena, or -1 if it has no room. */
function reserve({ buffer, size, used, dirty }: Arena, bytes: number, zeroed: boolean): number {
  const lines = Math.ceil(bytes / LINE_BYTES);
  for (;;) {
    const line = used[0];
    const start = line * LINE_BYTES;
    if (start + bytes + LINE_BYTES > size) {
      Atomics.add(used, 1, lines);
      return -1;
    }
    if (Atomics.compareExchange(used, 0, line, line + lines) !== line) continue;
    if (zeroed && start < dirty) zero(buffer, start, Math.min(bytes, dirty - start));
    return start;
  }
}

function allocate<T>(
  Type: new (buffer: ArrayBufferLike, offset: number, length: number) => T,
  length: number,
  size: number,
  zeroed = true,
): T {
  if (!sharing) return new Type(new ArrayBuffer(length * size), 0, length);
  const start = arena ? reserve(arena, length * size, zeroed) : -1;
  if (arena && start >= 0) return new Type(arena.buffer, start, length);
  looseBytes += length * size;
  return new Type(new SharedArrayBuffer(length * size), 0, length);
}

export function sharedBytes(length: number): Uint8Array {
  return allocate<Uint8Array>(Uint8Array, length, 1);
}

export function sharedInts(length: number): Int32Array {
  return allocate<Int32Array>(Int32Array, length, 4);
}

export function sharedFloats(length: number): Float64Array {
  return allocate<Float64Array>(Float64Array, length, 8);
}

// These three may hold what an earlier request left, so every entry must be written before it is read. They spare a
// method the zeroing of a large array, which it would do on the event loop while all workers wait.

export function unzeroedBytes(length: number): Uint8Array {
  return allocate<Uint8Array>(Uint8Array, length, 1, false);
}

export function unzeroedInts(length: number): Int32Array {
  return allocate<Int32Array>(Int32Array, length, 4, false);
}

export function unzeroedFloats(length: number): Float64Array {
  return allocate<Float64Array>(Float64Array, length, 8, false);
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
    const alike = part.length > 512 && part.constructor === whole.constructor;
    if (alike) copyBytes(part as T, whole, at * whole.BYTES_PER_ELEMENT);
    else whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function joinBytes(parts: readonly Uint8Array[], allocate = sharedBytes): Uint8Array {
  return concatenate(parts, allocate);
}

export function joinInts(parts: readonly ArrayLike<number>[]): Int32Array {
  return concatenate(parts, sharedInts);
}

export function joinFloats(parts: readonly ArrayLike<number>[]): Float64Array {
  return concatenate(parts, sharedFloats);
}

/** Runs `work`, none of whose arrays leave this thread, in ordinary memory. */
export function privately<T>(work: () => T): T {
  const before = sharing;
  sharing = false;
  try {
    return work();
  } finally {
    sharing = before;
  }
}

/** The integers from `start` up to `end`. */
export function sequence(start: number, end: number): Int32Array {
  const values = sharedInts(end - start);
  for (let i = 0; i < values.length; i++) values[i] = start + i;
  return values;
}

/** The same bytes with Buffer's native search and text decoding. */
export function asBuffer(bytes: ArrayBufferView, length = bytes.byteLength): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, length);
}
