import { grown, IntList } from './growable.js';
import { sharedFloats, sharedInts } from './memory.js';
import { sortByKey } from './sort.js';

/** Many lists of integers in two flat arrays: list i is `items` from `offsets[i]` up to `offsets[i + 1]`. */
export interface Lists {
  offsets: Int32Array;
  items: Int32Array;
}

export function listCount(lists: Lists): number {
  return lists.offsets.length - 1;
}

export function listAt({ offsets, items }: Lists, index: number): Int32Array {
  return items.subarray(offsets[index], offsets[index + 1]);
}

/** Whether a range of ascending integers holds `item`. */
export function rangeIncludes(items: Int32Array, start: number, end: number, item: number): boolean {
  let low = start;
  for (let high = end; low < high; ) {
    const middle = (low + high) >>> 1;
    if (items[middle] < item) low = middle + 1;
    else high = middle;
  }
  return low < end && items[low] === item;
}

/** Whether a list, which must ascend, holds `item`. */
export function includesSorted({ offsets, items }: Lists, index: number, item: number): boolean {
  return rangeIncludes(items, offsets[index], offsets[index + 1], item);
}

/** Builds `Lists` an item at a time. */
export class ListsBuilder {
  readonly offsets = new IntList();
  readonly items: IntList;

  constructor(capacity = 16) {
    this.items = new IntList(capacity);
    this.offsets.push(0);
  }

  get count(): number {
    return this.offsets.length - 1;
  }

  push(item: number): void {
    this.items.push(item);
  }

  /** Ends the list that `push` has been filling. */
  close(): void {
    this.offsets.push(this.items.length);
  }

  add(list: ArrayLike<number>, length = list.length): void {
    for (let i = 0; i < length; i++) this.items.push(list[i]);
    this.close();
  }

  at(index: number): Int32Array {
    return this.items.data.subarray(this.offsets.data[index], this.offsets.data[index + 1]);
  }

  share(): Lists {
    return { offsets: this.offsets.share(), items: this.items.share() };
  }
}

/** For each of `count` keys, the ascending positions at which it occurs: a stable counting sort. */
export function groupByKey(keys: Int32Array, count: number): Lists {
  const offsets = sharedInts(count + 1);
  for (let i = 0; i < keys.length; i++) offsets[keys[i]]++;
  for (let key = 0; key < count; key++) offsets[key + 1] += offsets[key];
  const items = sharedInts(keys.length);
  for (let i = keys.length - 1; i >= 0; i--) items[--offsets[keys[i]]] = i;
  return { offsets, items };
}

/** For each of `count` items, the ascending lists that hold it. */
export function transpose(lists: Lists, count: number): Lists {
  const owners = new Int32Array(lists.items.length);
  for (let i = 0; i < listCount(lists); i++) {
    for (let at = lists.offsets[i]; at < lists.offsets[i + 1]; at++) owners[at] = i;
  }
  const result = groupByKey(lists.items, count);
  for (let at = 0; at < owners.length; at++) result.items[at] = owners[result.items[at]];
  return result;
}

/** The length that all the lists have, or else 0. */
function commonLength(offsets: Int32Array): number {
  const length = offsets.length > 1 ? offsets[1] : 0;
  for (let i = 0; i < offsets.length; i++) if (offsets[i] !== i * length) return 0;
  return length;
}

/** Picks lists that all have one length. With no offsets to look up, many cache misses can be under way at once. */
function pickRows(items: Int32Array, length: number, order: Int32Array): Lists {
  const offsets = sharedInts(order.length + 1);
  for (let i = 1; i < offsets.length; i++) offsets[i] = i * length;
  const picked = sharedInts(order.length * length);
  for (let i = 0, to = 0; i < order.length; i++) {
    for (let at = order[i] * length, end = at + length; at < end; at++) picked[to++] = items[at];
  }
  return { offsets, items: picked };
}

/** The lists named by `order`, in that order. */
export function pickLists({ offsets, items }: Lists, order: Int32Array): Lists {
  // To pick only a few, the look at every offset would cost more than it saves.
  const length = order.length === offsets.length - 1 ? commonLength(offsets) : 0;
  if (length > 0) return pickRows(items, length, order);
  const starts = sharedInts(order.length + 1);
  for (let i = 0; i < order.length; i++)
    starts[i + 1] = starts[i] + offsets[order[i] + 1] - offsets[order[i]];
  const picked = sharedInts(starts[order.length]);
  for (let i = 0, to = 0; i < order.length; i++) {
    for (let at = offsets[order[i]]; to < starts[i + 1]; at++) picked[to++] = items[at];
  }
  return { offsets: starts, items: picked };
}

/** The order that sorts lists number by number. Every item must be below `bound`. */
export function lexicographicOrder({ offsets, items }: Lists, bound: number): Int32Array {
  const order = sharedInts(offsets.length - 1);
  const keys = sharedFloats(order.length);
  const digits = Math.min(8, Math.floor(52 / Math.log2(bound + 2)));
  for (let i = 0; i < order.length; i++) {
    let key = 0;
    for (let at = offsets[i]; at < offsets[i] + digits; at++)
      key = key * (bound + 1) + (at < offsets[i + 1] ? items[at] + 1 : 0);
    keys[i] = key;
    order[i] = i;
  }
  sortByKey(keys, order, (a, b) => {
    let i = offsets[a];
    let j = offsets[b];
    for (; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++)
      if (items[i] !== items[j]) return items[i] - items[j];
    return offsets[a + 1] - i - (offsets[b + 1] - j);
  });
  return order;
}

/** Folds one more integer into a hash. */
export function mixHash(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

export function hashList(items: ArrayLike<number>, start: number, end: number): number {
  let hash = end - start;
  for (let at = start; at < end; at++) hash = mixHash(hash, items[at]);
  return mixHash(hash, 0);
}

/** Numbers distinct lists from 0, in order of first appearance. */
export class ListTable {
  readonly lists = new ListsBuilder();
  private hashes: Int32Array = new Int32Array(8);
  /** Open addressing: a list's number plus one, or 0 where free. At most half full. */
  private slots = new Int32Array(16);

  intern(list: ArrayLike<number>, length = list.length): number {
    const hash = hashList(list, 0, length);
    const mask = this.slots.length - 1;
    let slot = hash & mask;
    for (; this.slots[slot] !== 0; slot = (slot + 1) & mask) {
      const id = this.slots[slot] - 1;
      if (this.hashes[id] === hash && this.holds(id, list, length)) return id;
    }
    const id = this.lists.count;
    this.lists.add(list, length);
    this.hashes[id] = hash;
    this.slots[slot] = id + 1;
    if (id + 1 === this.hashes.length) this.grow();
    return id;
  }

  private holds(id: number, list: ArrayLike<number>, length: number): boolean {
    const start = this.lists.offsets.data[id];
    if (this.lists.offsets.data[id + 1] - start !== length) return false;
    for (let i = 0; i < length; i++) if (this.lists.items.data[start + i] !== list[i]) return false;
    return true;
  }

  private grow(): void {
    this.hashes = grown(this.hashes, 0);
    this.slots = new Int32Array(2 * this.hashes.length);
    const mask = this.slots.length - 1;
    for (let id = 0; id < this.lists.count; id++) {
      let slot = this.hashes[id] & mask;
      while (this.slots[slot] !== 0) slot = (slot + 1) & mask;
      this.slots[slot] = id + 1;
    }
  }
}
