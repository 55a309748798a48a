/**
 * One request's shared memory. The first touch of a page costs more than most passes over it, and shared memory is
 * freed only once every thread has collected garbage. So arenas are used again from request to request.
 */
import { type Arena, createArena, resetArena, sharedBytes, useArena } from '../base/memory.js';

/** Only pages that have been used take up memory. What does not fit is allocated by itself. */
const ARENA_BYTES = 2 ** 29;
/** Arenas that lie idle this long go back to the system. */
const IDLE_MS = 20_000;

/** The arenas that no request is using. */
export class ArenaStore {
  private readonly idle: Arena[] = [];
  private timer: NodeJS.Timeout | undefined;

  /** `onDrop` hears of memory that is now garbage. */
  constructor(
    private readonly most: number,
    private readonly onDrop: (bytes: number) => void,
  ) {}

  take(): Arena {
    return this.idle.pop() ?? createArena(ARENA_BYTES);
  }

  give(arena: Arena, reusable: boolean): void {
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
  private drop(bytes: number): void {
    setTimeout(this.onDrop, 10, bytes).unref();
  }
}

/** Takes an arena when first asked for one, so a small request never does. */
export class Workspace {
  private held: Arena | null = null;
  private spoilt = false;

  constructor(private readonly store: ArenaStore) {}

  get arena(): Arena {
    this.held ??= this.store.take();
    return this.held;
  }

  get inUse(): boolean {
    return this.held !== null;
  }

  bytes(length: number): Uint8Array {
    useArena(this.arena);
    try {
      return sharedBytes(length);
    } finally {
      useArena(null);
    }
  }

  /** Something may still write to the arena, so no other request may have it. */
  spoil(): void {
    this.spoilt = true;
  }

  /** Call once nothing will read the request's body or answer again. */
  release(): void {
    if (this.held) this.store.give(this.held, !this.spoilt);
    this.held = null;
  }
}
