import { now } from '../base/clock.js';

/** Memory that lies idle this long goes back to the system. */
export const IDLE_MS = 20_000;

interface Spare<Item> {
  item: Item;
  bytes: number;
  since: number;
}

/** Pieces of memory that wait to be used again. The oldest go first, when they are stale or the rest need the room. */
export class Spares<Item> {
  private readonly spares: Spare<Item>[] = [];
  private bytes = 0;

  /** The newest `least` are kept whatever their size, and more while all come to at most `mostBytes`. */
  constructor(
    private readonly least: number,
    private readonly mostBytes: number,
  ) {}

  /** The newest that fits, which is the likeliest to be in a cache. */
  take(fits: (item: Item) => boolean = () => true): Item | undefined {
    const at = this.spares.findLastIndex(({ item }) => fits(item));
    return at < 0 ? undefined : this.remove(at).item;
  }

  /** `trim` must follow. */
  keep(item: Item, bytes: number): void {
    this.spares.push({ item, bytes, since: now() });
    this.bytes += bytes;
  }

  /** Gives the bytes that are now garbage. */
  trim(): number {
    const { spares, least, mostBytes } = this;
    let dropped = 0;
    while (spares.length > least && (this.bytes > mostBytes || now() - spares[0].since > IDLE_MS))
      dropped += this.remove(0).bytes;
    return dropped;
  }

  clear(): void {
    this.spares.length = 0;
    this.bytes = 0;
  }

  private remove(at: number): Spare<Item> {
    const [spare] = this.spares.splice(at, 1);
    this.bytes -= spare.bytes;
    return spare;
  }
}
