/** What a search finds, and its grouping by edge. */
import { sharedInts, unzeroedFloats, unzeroedInts } from '../../base/memory.js';

/** Records in the order found: each has an edge, and a fixed number of values. */
export interface Findings {
  edges: Int32Array;
  values: Float64Array;
}

const FIRST_CHUNK = 2 ** 6;
const LARGEST_CHUNK = 2 ** 18;

/** Collects findings in chunks that can pass between tasks, so that growing copies nothing. */
export class FindingsList {
  /** The values of the current chunk. */
  values: Float64Array = new Float64Array(0);
  private edges: Int32Array = new Int32Array(0);
  private length = 0;
  private readonly full: Findings[] = [];

  /** @param expected About how many records there will be. */
  constructor(
    private readonly width: number,
    private readonly expected: number,
  ) {}

  /** Adds a record, and gives the place in `values` to write its values. */
  add(edge: number): number {
    if (this.length === this.edges.length) this.nextChunk();
    this.edges[this.length] = edge;
    return this.width * this.length++;
  }

  private nextChunk(): void {
    if (this.length > 0) this.full.push({ edges: this.edges, values: this.values });
    const size = Math.min(LARGEST_CHUNK, Math.max(FIRST_CHUNK, this.expected, 2 * this.length));
    this.edges = unzeroedInts(size);
    this.values = unzeroedFloats(this.width * size);
    this.length = 0;
  }

  /** No chunk is empty. */
  finish(): Findings[] {
    if (this.length === 0) return [];
    return [...this.full, { edges: this.edges.subarray(0, this.length), values: this.values }];
  }
}

/** The records of edge `start + i` are those of `values` from `offsets[i]` up to `offsets[i + 1]`. */
export interface Gathered {
  start: number;
  offsets: Int32Array;
  values: Float64Array;
}

function countRecords({ edges }: Findings, start: number, offsets: Int32Array): void {
  const count = offsets.length - 1;
  for (let i = 0; i < edges.length; i++) if ((edges[i] - start) >>> 0 < count) offsets[edges[i] - start]++;
}

function placeRecords({ edges, values }: Findings, width: number, gathered: Gathered): void {
  const { start, offsets, values: out } = gathered;
  const count = offsets.length - 1;
  for (let i = 0; i < edges.length; i++) {
    if ((edges[i] - start) >>> 0 >= count) continue;
    const to = width * --offsets[edges[i] - start];
    for (let k = 0; k < width; k++) out[to + k] = values[width * i + k];
  }
}

/** Gathers the records of the edges from `start` up to `end`. Those of one edge are in no set order. */
export function gatherFindings(
  chunks: readonly Findings[],
  width: number,
  start: number,
  end: number,
): Gathered {
  const offsets = sharedInts(end - start + 1);
  for (const chunk of chunks) countRecords(chunk, start, offsets);
  for (let i = 1; i < offsets.length; i++) offsets[i] += offsets[i - 1];
  const gathered = { start, offsets, values: unzeroedFloats(width * offsets[end - start]) };
  for (const chunk of chunks) placeRecords(chunk, width, gathered);
  return gathered;
}
