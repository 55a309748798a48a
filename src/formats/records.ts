import { MAX_BYTES } from '../base/limits.js';
import { joinBytes, sequence, sharedInts } from '../base/memory.js';
import { Problem } from '../base/problem.js';
import type { Attributes } from './source.js';

/** The properties of consecutive points: a JSON object each, back to back in `chunks`. */
export interface Records {
  chunks: Uint8Array[];
  /** Where each object ends. */
  ends: Int32Array;
}

/** A header's names repeat in every record, so a small table could otherwise fill the memory. */
export function checkRecordBytes(length: number, limit = MAX_BYTES): void {
  if (length <= limit) return;
  throw new Problem(
    'result-too-large',
    'The other columns are too large to keep as properties. Send fewer of them, or give them shorter names.',
  );
}

export function joinRecords(parts: readonly Records[]): Attributes {
  const count = parts.reduce((sum, { ends }) => sum + ends.length, 0);
  const spans = sharedInts(4 * count);
  let record = 0;
  let base = 0;
  for (const { ends } of parts) {
    for (let i = 0; i < ends.length; i++, record++) {
      spans[4 * record + 2] = base + (i > 0 ? ends[i - 1] : 0);
      spans[4 * record + 3] = base + ends[i];
    }
    base += ends.at(-1) ?? 0;
    checkRecordBytes(base);
  }
  return { text: joinBytes(parts.flatMap(({ chunks }) => chunks)), spans, records: sequence(0, count) };
}
