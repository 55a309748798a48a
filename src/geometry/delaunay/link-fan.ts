/** Joins the tetrahedra round one vertex to each other. Each edge of their rim is met once in each direction. */

/** The next of 0, 1 and 2, round and round. */
function after(k: number): number {
  return (1 << k) & 3;
}

function edgeHash(tail: number, head: number): number {
  return Math.imul(tail, 0x9e3779b1) ^ Math.imul(head, 0x85ebca6b);
}

export class FanLinker {
  /** The rim's directed edges, by open addressing: the place in `rim` of each one's tail, plus one. */
  private edges: Int32Array = new Int32Array(2048);
  private slots: Int32Array = new Int32Array(1024);

  /** `rim` has four numbers a tetrahedron: its first three corners, and their place. The last corner is common. */
  link(rim: Int32Array, rimLength: number, twins: Int32Array): void {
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
