/**
 * The order of insertion of Amenta, Choi and Rote's "Incremental Constructions con BRIO": random rounds of growing
 * size, each along the space-filling curve that numbers the vertices.
 */
import type { Lists } from '../../base/lists.js';
import { sharedInts, unzeroedInts } from '../../base/memory.js';
import { scramble } from '../../base/random.js';

/** Each round is 2 to this power times the size of the one before. */
const ROUND_BITS = 3;
const ROUNDS = 11;

function roundOf(place: number): number {
  return ROUNDS - 1 - ((Math.clz32(scramble(place + 1)) / ROUND_BITS) | 0);
}

/** The vertices from `start` up to `end`, by round. Each round ascends. */
export function insertionRounds(start: number, end: number): Lists {
  // Finding each round twice is quicker than touching fresh memory to keep it.
  const offsets = sharedInts(ROUNDS + 1);
  for (let i = 0; i < end - start; i++) offsets[roundOf(i)]++;
  for (let round = 0; round < ROUNDS; round++) offsets[round + 1] += offsets[round];
  const items = unzeroedInts(end - start);
  for (let i = end - start - 1; i >= 0; i--) items[--offsets[roundOf(i)]] = start + i;
  return { offsets, items };
}
