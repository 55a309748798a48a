/** Joins the tetrahedra round one vertex to each other. Each edge of their rim is met once in each direction. */

/** The next of 0, 1 and 2, round and round. */
function after(k: number): number {
  return (1 << k) & 3;
}

function edgeHash(tail: number, head: number): number {
  return Math.imul(tail, 0x9e3779b1) ^ Math.imul(head, 0x85ebca6b);
}

/** A rim with up to 2 to this power corners is linked by a table of all their pairs. It has twice as many faces, less 4. */
const FEW_BITS = 6;
const FEW_FACES = (2 << FEW_BITS) - 4;
const byEnds = new Int32Array(1 << (2 * FEW_BITS));
const numbered = new Int32Array(4 * FEW_FACES);

export class FanLinker {
  /** By corner plus one: its number, counted on from one small rim to the next. */
  private readonly numbers: Int32Array;
  private nextNumber = 1;
  /** The rim's directed edges, by open addressing: the place in `rim` of each one's tail, plus one. */
  private edges: Int32Array = new Int32Array(2048);
  private slots: Int32Array = new Int32Array(1024);

  /** Corners run from -1 up to `bound`. The default serves if each rim numbers its own corners, from 0 and with no gap. */
  constructor(bound = 1 << FEW_BITS) {
    this.numbers = new Int32Array(bound + 1);
  }

  /** `rim` has four numbers a tetrahedron: its first three corners, and their place. The last corner is common. */
  link(rim: Int32Array, rimLength: number, twins: Int32Array): void {
    if (rimLength <= 4 * FEW_FACES) this.linkFew(rim, rimLength, twins);
    else this.linkMany(rim, rimLength, twins);
  }

  private linkFew(rim: Int32Array, rimLength: number, twins: Int32Array): void {
    const { numbers } = this;
    if (this.nextNumber > 2 ** 29) {
      numbers.fill(0);
      this.nextNumber = 1;
    }
    const first = this.nextNumber;
    let count = 0;
    for (let i = 0; i < rimLength; i += 4) {
      for (let at = i; at < i + 3; at++) {
        const known = numbers[rim[at] + 1] - first;
        const isNew = known >> 31;
        const number = (known & ~isNew) | (count & isNew);
        numbers[rim[at] + 1] = first + number;
        numbered[at] = number;
        count -= isNew;
      }
      const a = numbered[i];
      const b = numbered[i + 1];
      const c = numbered[i + 2];
      const place = rim[i + 3];
      byEnds[(b << FEW_BITS) | c] = place;
      byEnds[(c << FEW_BITS) | a] = place + 1;
      byEnds[(a << FEW_BITS) | b] = place + 2;
    }
    this.nextNumber = first + count;
    for (let i = 0; i < rimLength; i += 4) {
      const a = numbered[i];
      const b = numbered[i + 1];
      const c = numbered[i + 2];
      const place = rim[i + 3];
      twins[place] = byEnds[(c << FEW_BITS) | b];
      twins[place + 1] = byEnds[(a << FEW_BITS) | c];
      twins[place + 2] = byEnds[(b << FEW_BITS) | a];
    }
  }

  private linkMany(rim: Int32Array, rimLength: number, twins: Int32Array): void {
    const shift = Math.min(21, Math.clz32(4 * rimLength));
    const mask = -1 >>> shift;
    if (mask >= this.edges.length) this.edges = new Int32Array(mask + 1);
    if (rim.length > this.slots.length) this.slots = new Int32Array(rim.length);
    const { edges, slots } = this;
    for (let i = 0; i < rimLength; i += 4) {
      for (let tail = i + 2, head = i; head < i + 3; tail = head++) {
        let slot = edgeHash(rim[tail], rim[head]) >>> shift;
        while (edges[slot] !== 0) slot = (slot + 1) & mask;
        edges[slot] = tail + 1;
        slots[tail] = slot;
      }
    }
    for (let i = 0; i < rimLength; i += 4) {
      for (let tail = i + 2, head = i; head < i + 3; tail = head++) {
        let slot = edgeHash(rim[head], rim[tail]) >>> shift;
        let found = edges[slot] - 1;
        while (rim[found] !== rim[head] || rim[(found & ~3) + after(found & 3)] !== rim[tail]) {
          slot = (slot + 1) & mask;
          found = edges[slot] - 1;
        }
        twins[rim[i + 3] + after(head & 3)] = rim[found | 3] + after(after(found & 3));
      }
    }
    for (let i = 0; i < rimLength; i += 4) edges[slots[i]] = edges[slots[i + 1]] = edges[slots[i + 2]] = 0;
  }
}
