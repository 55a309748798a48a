/**
 * Disjoint sets that several threads may join at once. `parents` starts as zeros; an entry is its parent plus one.
 * Links go only to lower numbers, so a stale reading is still an ancestor, and each set's root is its least member.
 */

export function findRoot(parents: Int32Array, member: number): number {
  let at = member;
  for (let parent = parents[at]; parent !== 0; parent = parents[at]) {
    const grandparent = parents[parent - 1];
    if (grandparent === 0) return parent - 1;
    parents[at] = grandparent;
    at = grandparent - 1;
  }
  return at;
}

export function unite(parents: Int32Array, a: number, b: number): void {
  let low = findRoot(parents, a);
  let high = findRoot(parents, b);
  while (low !== high) {
    const child = Math.max(low, high);
    low = Math.min(low, high);
    const taken = Atomics.compareExchange(parents, child, 0, low + 1);
    if (taken === 0) return;
    high = findRoot(parents, taken - 1);
  }
}
