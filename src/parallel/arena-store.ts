/**
 * The first touch of a page costs more than most passes over it, and shared memory is freed only once every thread has
 * collected garbage. So arenas are used again from request to request.
 */
import { type Arena, createArena, neededBytes, resetArena } from '../base/memory.js';

/** Only pages that have been used take up memory. The largest usual body fits; what does not is allocated by itself. */
const USUAL_BYTES = 2 ** 29 + 2 ** 23;
/** A view's offset crosses threads in 32 bits. */
const MOST_BYTES = 2 ** 32 - 2 ** 20;
/** Arenas that lie idle this long go back to the system. */
const IDLE_MS = 20_000;

/** An arena of more than the usual size, and the body of the request that needed it. */
interface Outsize {
  arena: Arena;
  bodyBytes: number;
  timer: NodeJS.Timeout;
}

/**
 * The arenas that no request is using. A request that outgrows its arena leaves a larger one for the next of its size.
 * There is one of those at most, and smaller requests never get it, so they cannot keep its memory alive.
 */
export class ArenaStore {
  private readonly idle: Arena[] = [];
  private outsize: Outsize | null = null;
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

  take(bodyBytes: number): Arena {
    this.lent++;
    const outsize = this.outsize && 2 * bodyBytes > this.outsize.bodyBytes ? this.takeOutsize() : undefined;
    return outsize ?? this.idle.pop() ?? createArena(USUAL_BYTES);
  }

  give(arena: Arena, reusable: boolean, bodyBytes: number): void {
    this.lent--;
    const needed = neededBytes(arena);
    const size = arena.buffer.byteLength;
    resetArena(arena, reusable);
    if (reusable && needed > USUAL_BYTES) {
      const next = Math.min(needed, MOST_BYTES) <= size ? arena : roomFor(needed);
      this.keepOutsize(next, bodyBytes);
      this.drop(next === arena ? 0 : arena.dirty);
    } else if (reusable && size === USUAL_BYTES && this.idle.length < this.most) {
      this.keepUsual(arena);
      this.drop(0);
    } else this.drop(arena.dirty);
  }

  /** Later, once the caller has let go of the request. */
  drop(bytes: number): void {
    setTimeout(this.onDrop, 10, bytes).unref();
  }

  private keepUsual(arena: Arena): void {
    this.idle.push(arena);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.drop(this.idle.splice(0).length * USUAL_BYTES), IDLE_MS).unref();
  }

  private keepOutsize(arena: Arena | null, bodyBytes: number): void {
    this.dropOutsize();
    this.outsize = arena && {
      arena,
      bodyBytes,
      timer: setTimeout(() => this.dropOutsize(), IDLE_MS).unref(),
    };
  }

  private takeOutsize(): Arena | undefined {
    const { outsize } = this;
    clearTimeout(outsize?.timer);
    this.outsize = null;
    return outsize?.arena;
  }

  private dropOutsize(): void {
    const arena = this.takeOutsize();
    if (arena) this.drop(arena.dirty);
  }
}

/** With a quarter to spare. Null if the system refuses the address space, which costs only speed. */
function roomFor(bytes: number): Arena | null {
  try {
    return createArena(Math.min(Math.ceil(1.25 * bytes), MOST_BYTES));
  } catch {
    return null;
  }
}
