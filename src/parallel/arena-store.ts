/**
 * The first touch of a page costs more than most passes over it, and shared memory is freed only once every thread has
 * collected garbage, which stops them all. So arenas are used again from request to request, and so are
 * the buffers in which bodies wait for an arena.
 */
import { type Arena, createArena, neededBytes, resetArena } from '../base/memory.js';
import { ALLOWANCE } from './reclaim.js';
import { IDLE_MS, Spares } from './spares.js';

/** Only pages that have been used take up memory. The largest usual body fits; what does not is allocated by itself. */
const USUAL_BYTES = 2 ** 29 + 2 ** 23;
/** A view's offset crosses threads in 32 bits. */
const MOST_BYTES = 2 ** 32 - 2 ** 20;
/** The limit on idle arenas, though one a worker is always kept, and the limit on idle buffers. */
const SPARE_BYTES = 2 ** 27;
/** glibc maps a block of this size by itself. A smaller one may lie in its heap, which seldom shrinks again. */
const MAPPED_BYTES = 2 ** 25;
/** A buffer of this size or more asks for a mapping. */
const LARGE_BUFFER_BYTES = 2 ** 20;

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
  private readonly idle: Spares<Arena>;
  private readonly buffers = new Spares<Uint8Array>(0, SPARE_BYTES);
  private outsize: Outsize | null = null;
  private lent = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `onDrop` hears of memory that is now garbage. */
  constructor(
    private readonly workers: number,
    private readonly onDrop: (bytes: number) => void,
  ) {
    this.idle = new Spares(workers, SPARE_BYTES);
  }

  /** Whether so many are in use that a new request is likely to wait. */
  get isCrowded(): boolean {
    return this.lent >= this.workers + 2;
  }

  take(bodyBytes: number): Arena {
    this.lent++;
    const outsize = this.outsize && 2 * bodyBytes > this.outsize.bodyBytes ? this.takeOutsize() : undefined;
    return outsize ?? this.idle.take() ?? createArena(USUAL_BYTES);
  }

  give(arena: Arena, reusable: boolean, bodyBytes: number): void {
    this.lent--;
    const needed = neededBytes(arena);
    const { size } = arena;
    resetArena(arena, reusable);
    if (reusable && needed > USUAL_BYTES) {
      const next = Math.min(needed, MOST_BYTES) <= size ? arena : roomFor(needed);
      this.keepOutsize(next, bodyBytes);
      this.drop(next === arena ? 0 : arena.dirty);
    } else if (reusable && size === USUAL_BYTES) this.keep(this.idle, arena, arena.dirty);
    else this.drop(arena.dirty);
  }

  /** Holds `bytes` and at most an eighth more, so that a queue takes little more than its bodies. It is not zeroed. */
  takeBuffer(bytes: number): Uint8Array {
    const step = 2 ** Math.max(3, Math.floor(Math.log2(bytes)) - 3);
    const size = step * Math.ceil(bytes / step);
    const reserved = size < LARGE_BUFFER_BYTES ? size : Math.max(size, MAPPED_BYTES);
    return (
      this.buffers.take(({ length }) => length === size) ??
      new Uint8Array(new SharedArrayBuffer(reserved), 0, size)
    );
  }

  giveBuffer(buffer: Uint8Array, reusable: boolean): void {
    if (reusable && buffer.length <= SPARE_BYTES) this.keep(this.buffers, buffer, buffer.length);
    else this.drop(buffer.length);
  }

  /** Later, once the caller has let go of the request. */
  private drop(bytes: number): void {
    setTimeout(this.onDrop, 10, bytes).unref();
  }

  private keep<Item>(spares: Spares<Item>, item: Item, bytes: number): void {
    spares.keep(item, bytes);
    this.drop(this.idle.trim() + this.buffers.trim());
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.dropSpares(), IDLE_MS).unref();
  }

  /** The server is quiet, so this calls for a collection however little there is. */
  private dropSpares(): void {
    this.idle.clear();
    this.buffers.clear();
    this.drop(ALLOWANCE);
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
