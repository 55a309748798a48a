import { IntList } from '../../base/growable.js';
import { hashList, type Lists } from '../../base/lists.js';
import { sharedInts, unzeroedInts } from '../../base/memory.js';

/**
 * The state that explorers share, with no locks. Facets and ridges are records in `arena`, claimed by swapping
 * their address into a hash table keyed by their vertices. A ridge is open until its second facet is published.
 *
 *     facet:  length, FACET,          -,    vertices...
 *     ridge:  length, OPEN or CLOSED, apex, vertices..., basis... (if the vertices are more than a basis)
 */
export interface Frontier {
  dimension: number;
  counters: Int32Array;
  arena: Int32Array;
  slots: Int32Array;
  /** Addresses of ridges, in the order they opened. */
  queue: Int32Array;
  /** Addresses of facets, in the order they were claimed. */
  facets: Int32Array;
}

const STATE = 1;
export const APEX = 2;
const HEADER = 3;
export const OPEN = 0;
const CLOSED = 1;
export const FACET = 2;

// A change to a counter takes its cache line from the other cores. So those that change at different times lie a line
// apart, and ridges are counted in batches.
const ARENA_END = 0;
const FACETS = 1;
const QUEUE_START = 16;
const QUEUE_END = 32;
/** Ridges queued and not yet done with, plus explorers still looking for their first facet. */
const UNFINISHED = 48;
const FULL = 64;

export function createFrontier(dimension: number, words: number): Frontier {
  const records = Math.ceil(words / (HEADER + dimension - 1));
  const counters = sharedInts(FULL + 1);
  // Address 0 means none.
  counters[ARENA_END] = 1;
  const slots = sharedInts(2 ** Math.ceil(Math.log2(records + 1)));
  const facets = unzeroedInts(records);
  return { dimension, counters, arena: unzeroedInts(words), slots, queue: sharedInts(records + 1), facets };
}

function recordSize(records: Int32Array, at: number, dimension: number): number {
  const length = records[at];
  return HEADER + length + (records[at + STATE] !== FACET && length >= dimension ? dimension - 1 : 0);
}

/** Where the points that span a ridge start. */
export function basisOf({ arena, dimension }: Frontier, ridge: number): number {
  return ridge + HEADER + (arena[ridge] >= dimension ? arena[ridge] : 0);
}

/** Enters a record in the table and returns 0, or returns the address of the one that has its vertices already. */
function claim({ arena, slots }: Frontier, record: number): number {
  const length = arena[record];
  const mask = slots.length - 1;
  for (
    let slot = hashList(arena, record + HEADER, record + HEADER + length) & mask;
    ;
    slot = (slot + 1) & mask
  ) {
    const rival = Atomics.compareExchange(slots, slot, 0, record);
    if (rival === 0) return 0;
    let same = arena[rival] === length;
    for (let i = HEADER; same && i < HEADER + length; i++) same = arena[rival + i] === arena[record + i];
    if (same) return rival;
  }
}

function addFacet({ counters, facets }: Frontier, facet: number): void {
  facets[Atomics.add(counters, FACETS, 1)] = facet;
}

function enqueue({ counters, queue }: Frontier, { data: ridges, length }: IntList): void {
  if (length === 0) return;
  Atomics.add(counters, UNFINISHED, length);
  const end = Atomics.add(counters, QUEUE_END, length);
  for (let i = 0; i < length; i++) Atomics.store(queue, end + i, ridges[i]);
}

const opened = new IntList();

/** Publishes a facet's record and its ridges' records, unless the facet is known or the arena is full. */
export function publish(frontier: Frontier, records: Int32Array, length: number): void {
  const { arena, counters, dimension } = frontier;
  const start = Atomics.add(counters, ARENA_END, length);
  if (start + length > arena.length) {
    Atomics.store(counters, FULL, 1);
    return;
  }
  for (let i = 0; i < length; i++) arena[start + i] = records[i];
  if (claim(frontier, start) !== 0) return;
  addFacet(frontier, start);
  opened.length = 0;
  for (let at = recordSize(records, 0, dimension); at < length; at += recordSize(records, at, dimension)) {
    const earlier = claim(frontier, start + at);
    if (earlier === 0) opened.push(start + at);
    else Atomics.store(arena, earlier + STATE, CLOSED);
  }
  enqueue(frontier, opened);
}

/** Keeps the others from leaving while this explorer has work that is not in the queue. `finishWork` ends that. */
export function startWork({ counters }: Frontier): void {
  Atomics.add(counters, UNFINISHED, 1);
}

export function finishWork({ counters }: Frontier): void {
  Atomics.sub(counters, UNFINISHED, 1);
}

/** The next open ridge, to be followed by `finishWork`; 0 if there is none just now. */
export function takeRidge({ counters, queue, arena }: Frontier): number {
  for (;;) {
    const start = Atomics.load(counters, QUEUE_START);
    let closed = 0;
    let ridge = Atomics.load(queue, start);
    while (ridge !== 0 && Atomics.load(arena, ridge + STATE) === CLOSED)
      ridge = Atomics.load(queue, start + ++closed);
    const end = start + closed + Number(ridge !== 0);
    if (end === start) return 0;
    if (Atomics.compareExchange(counters, QUEUE_START, start, end) !== start) continue;
    if (closed > 0) Atomics.sub(counters, UNFINISHED, closed);
    return ridge;
  }
}

/**
 * Sleeps a moment. Only a running explorer can have unfinished work while the queue is empty, so this cannot deadlock,
 * and a lone explorer, whose memory may not be shared, never comes here.
 */
export function awaitRidges({ counters }: Frontier): void {
  Atomics.wait(counters, FULL, 0, 0.05);
}

export function isFull({ counters }: Frontier): boolean {
  return Atomics.load(counters, FULL) !== 0;
}

export function isFinished({ counters }: Frontier): boolean {
  return Atomics.load(counters, UNFINISHED) === 0;
}

export function facetCount({ counters }: Frontier): number {
  return Atomics.load(counters, FACETS);
}

/** A roomier frontier with the same facets and open ridges. No explorer may be running. */
export function enlarge(old: Frontier): Frontier {
  const { arena, slots, dimension } = old;
  const frontier = createFrontier(dimension, Math.min(4 * arena.length, 2 ** 30));
  const open = new IntList();
  let end = 1;
  for (let slot = 0; slot < slots.length; slot++) {
    const record = slots[slot];
    if (record === 0 || arena[record + STATE] === CLOSED) continue;
    const size = recordSize(arena, record, dimension);
    for (let i = 0; i < size; i++) frontier.arena[end + i] = arena[record + i];
    claim(frontier, end);
    if (arena[record + STATE] === OPEN) open.push(end);
    else addFacet(frontier, end);
    end += size;
  }
  frontier.counters[ARENA_END] = end;
  enqueue(frontier, open);
  return frontier;
}

/** The vertices of each facet, once exploring is over. */
export function facetsOf(frontier: Frontier): Lists {
  const { arena, facets } = frontier;
  const count = facetCount(frontier);
  const offsets = sharedInts(count + 1);
  for (let i = 0; i < count; i++) offsets[i + 1] = offsets[i] + arena[facets[i]];
  const items = unzeroedInts(offsets[count]);
  for (let i = 0, to = 0; i < count; i++) {
    for (let at = facets[i] + HEADER; to < offsets[i + 1]; at++) items[to++] = arena[at];
  }
  return { offsets, items };
}
