/** One request's shared memory. */
import { type Arena, copyBytes, unzeroedBytes, useArena } from '../base/memory.js';
import type { ArenaStore } from './arena-store.js';

/** Whole steps end on a cache line, so that each begins where the last ended. */
const STEP_BYTES = 2 ** 20;

/** Takes an arena when first asked for one, so a small request never does. */
export class Workspace {
  /** The room taken by `bytes`. */
  bodyBytes = 0;
  private held: Arena | null = null;
  /** What `bytes` gave while the request had to wait. */
  private readonly buffers: Uint8Array[] = [];
  private spoilt = false;

  constructor(private readonly store: ArenaStore) {}

  get arena(): Arena {
    this.held ??= this.store.take(this.bodyBytes);
    return this.held;
  }

  get inUse(): boolean {
    return this.held !== null || this.buffers.length > 0;
  }

  /** A request that must wait takes no arena yet, since a used one holds all the memory that earlier work touched. */
  private get isWaiting(): boolean {
    return !this.held && this.store.isCrowded;
  }

  /** Room for a body, which the caller must fill: it is not zeroed, since that would hold up the event loop. */
  bytes(length: number): Uint8Array {
    this.bodyBytes += length;
    if (this.isWaiting) {
      const buffer = this.store.takeBuffer(length);
      this.buffers.push(buffer);
      return buffer.subarray(0, length);
    }
    useArena(this.arena);
    try {
      return unzeroedBytes(length);
    } finally {
      useArena(null);
    }
  }

  /** Room for `needed` bytes that starts as `body` does. It will never need more than `most`. In an arena it grows in place while it can. */
  grow(body: Uint8Array, needed: number, most: number): Uint8Array {
    const length = STEP_BYTES * Math.ceil(needed / STEP_BYTES);
    const buffer = this.held?.buffer;
    if (buffer && body.buffer === buffer && body.length % STEP_BYTES === 0) {
      const more = this.bytes(length - body.length);
      if (more.buffer === buffer && more.byteOffset === body.byteOffset + body.length)
        return new Uint8Array(buffer, body.byteOffset, length);
    }
    const larger = this.bytes(this.isWaiting ? Math.min(4 * needed, most) : this.roomInArena(length, most));
    copyBytes(body, larger, 0);
    return larger;
  }

  /** A body that outgrows the arena cannot grow in place again, so it takes all that it may ever need. */
  private roomInArena(length: number, most: number): number {
    return this.bodyBytes + length + STEP_BYTES < this.arena.size ? length : most;
  }

  /** Something may still write to the arena or the body, so no other request may have them. */
  spoil(): void {
    this.spoilt = true;
  }

  /** Call once nothing will read the request's body or answer again. */
  release(): void {
    if (this.held) this.store.give(this.held, !this.spoilt, this.bodyBytes);
    // A request takes its arena for its first task. One that failed without an arena has left no task to touch its body.
    for (const buffer of this.buffers.splice(0)) this.store.giveBuffer(buffer, !this.spoilt || !this.held);
    this.held = null;
    this.bodyBytes = 0;
  }
}
