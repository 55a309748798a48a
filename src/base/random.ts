/** A well-mixed unsigned 32-bit function of an integer. */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return (bits ^ (bits >>> 15)) >>> 0;
}

/** A seeded stream of numbers: a counter, scrambled. It orders and samples points, and never moves one. */
export class Random {
  private counter: number;

  constructor(seed: number) {
    this.counter = scramble(seed + 1) | 0;
  }

  private bits(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return scramble(this.counter);
  }

  /** Uniform in [0, 1), with 53 random bits. */
  float(): number {
    return ((this.bits() >>> 5) * 2 ** 26 + (this.bits() >>> 6)) / 2 ** 53;
  }

  /** An integer from 0 up to `bound`. */
  below(bound: number): number {
    return Math.floor((this.bits() / 2 ** 32) * bound);
  }

  /** Standard normal, by the Box-Muller transform. */
  gaussian(): number {
    return Math.sqrt(-2 * Math.log(1 - this.float())) * Math.cos(2 * Math.PI * this.float());
  }
}

/** One random index from each of `size` equal stretches of `count`, so that sorted and periodic input is sampled fairly. */
export function sampleIndices(count: number, size: number): number[] {
  const random = new Random(size);
  const step = count / size;
  const sample: number[] = [];
  for (let i = 0; i < size; i++) {
    const from = Math.floor(i * step);
    sample.push(from + random.below(Math.floor((i + 1) * step) - from));
  }
  return sample;
}
