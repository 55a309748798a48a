/** A place in the line for a seat. */
export interface Claim {
  /** Null if a seat was free. */
  seated: Promise<void> | null;
  /** Gives up the seat, or the place in line. Call it once. */
  leave(): void;
}

/** Lets a fixed number in at once, in order of arrival. */
export class Seats {
  private readonly line = new Set<() => void>();

  constructor(private free: number) {}

  get waiting(): number {
    return this.line.size;
  }

  claim(): Claim {
    let sit = (): void => {};
    let seated: Promise<void> | null = null;
    if (this.free > 0) this.free--;
    else {
      seated = new Promise((resolve) => {
        sit = resolve;
      });
      this.line.add(sit);
    }
    return { seated, leave: () => this.line.delete(sit) || this.passOn() };
  }

  private passOn(): void {
    const [next] = this.line;
    if (this.line.delete(next)) next();
    else this.free++;
  }
}
