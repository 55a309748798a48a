/**
 * One request's shared memory. The first touch of a page costs more than most passes over it, and shared memory is
 * freed only once every thread has collected garbage. So arenas are used again from request to request.
 */
import { type Arena, copyBytes, createArena, resetArena, sharedBytes, useArena } from '../base/memory.js';

/** Only pages that have been used take up memory. The largest usual body fits; what does not is allocated by itself. */
const ARENA_BYTES = 2 ** 29 + 2 ** 23;
/** Whole steps end on a cache line, so that each begins where the last ended. */
const STEP_BYTES = 2 ** 20;
/** Arenas that lie idle this long go back to the system. */
const IDLE_MS = 20_000;

/** The arenas that no request is using. */
export class ArenaStore {
  private readonly idle: Arena[] = [];
  private lent = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `onDrop` hears of memory that is now garbage. */
  constructor(
    private readonly most: number,
    private readonly onDrop: (bytes: number) => void,
  ) {}

  /** Whether so many are in use that a new request is likely to wait. */
  get isCrowded(): boolean {
    return this.lent >= this.most + 2;
  }

  take(): Arena {
    this.lent++;
    return this.idle.pop() ?? createArena(ARENA_BYTES);
  }

  give(arena: Arena, reusable: boolean): void {
    this.lent--;
    resetArena(arena, reusable);
    if (!reusable || this.idle.length === this.most) {
      this.drop(arena.dirty);
      return;
    }
    this.drop(0);
    this.idle.push(arena);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.drop(this.idle.splice(0).length * ARENA_BYTES), IDLE_MS).unref();
  }

  /** Later, once the caller has let go of the request. */
  drop(bytes: number): void {
    setTimeout(this.onDrop, 10, bytes).unref();
  }
}

/** Takes an arena when first asked for one, so a small request never does. */
export class Workspace {
  /** The room taken by `bytes`. */
  bodyBytes = 0;
  private held: Arena | null = null;
  private spoilt = false;

  constructor(private readonly store: ArenaStore) {}

  get arena(): Arena {
    this.held ??= this.store.take();
    return this.held;
  }

  get inUse(): boolean {
    return this.held !== null || this.bodyBytes > 0;
  }

  /** A request that must wait takes no arena yet, since a used one holds all the memory that earlier work touched. */
  private get isWaiting(): boolean {
    return !this.held && this.store.isCrowded;
  }

  /** Room for a body, which the caller must fill: it is not zeroed, since that would hold up the event loop. */
  bytes(length: number): Uint8Array {
    this.bodyBytes += length;
    useArena(this.isWaiting ? null : { ...this.arena, dirty: 0 });
    try {
      return sharedBytes(length);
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
    return this.bodyBytes + length + STEP_BYTES < ARENA_BYTES ? length : most;
  }

  /** Something may still write to the arena, so no other request may have it. */
  spoil(): void {
    this.spoilt = true;
  }

  /** Call once nothing will read the request's body or answer again. */
  release(): void {
    if (this.held) this.store.give(this.held, !this.spoilt);
    else if (this.bodyBytes > 0) this.store.drop(0);
    this.held = null;
    this.bodyBytes = 0;
  }
}
