/** Inflates the records of a LAZ file with laz-perf, which a thread loads only when it first meets one. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { checkpoint } from '../../base/cancellation.js';
import { asBuffer } from '../../base/memory.js';
import { Problem } from '../../base/problem.js';
import { fileProblem, requireBytes } from '../faults.js';
import type { Source } from '../source.js';

interface LazPerf {
  HEAPU8: Uint8Array;
  _malloc(length: number): number;
  LASZip: new () => {
    open(at: number, length: number): void;
    getPoint(at: number): void;
    getPointLength(): number;
  };
}

interface Imports {
  env: { emscripten_resize_heap: (bytes: number) => boolean };
}

/** The little that is used of the WebAssembly global, which Node's types leave out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: object };
};

const BLOCK_BYTES = 2 ** 16;
/** Room for the decoder's models, beside the file and copies of its chunks. */
const MODEL_BYTES = 2 ** 26;
const VLR_HEADER_BYTES = 54;
const LASZIP_RECORD = 22204;
/** The size of each kind of LASzip item, by its number. Extra bytes, kinds 0 and 14, may have any. */
const ITEM_BYTES: Record<number, number> = { 6: 20, 7: 8, 8: 6, 10: 30, 11: 6, 12: 8 };

let compiled: object | undefined;

/** A fresh instance for each file, so that its memory is freed and a damaged file cannot harm the next. */
function instantiate(maxHeapBytes: number): LazPerf {
  const require = createRequire(import.meta.url);
  compiled ??= new WebAssembly.Module(readFileSync(require.resolve('laz-perf/lib/node/laz-perf.wasm')));
  const module = compiled;
  const settings = {
    print: () => {},
    printErr: () => {},
    instantiateWasm(imports: Imports, receive: (instance: object) => void): object {
      // A chunk gives the sizes of its layers, and laz-perf allocates whatever they claim.
      const resize = imports.env.emscripten_resize_heap;
      imports.env.emscripten_resize_heap = (bytes) => bytes >>> 0 <= maxHeapBytes && resize(bytes);
      const instance = new WebAssembly.Instance(module, imports);
      receive(instance);
      return instance.exports;
    },
  };
  // Emscripten adds handlers to the process for each instance, which would keep it alive.
  const events: NodeJS.EventEmitter = process;
  const before = ['uncaughtException', 'unhandledRejection'].map(
    (name) => [name, events.listeners(name)] as const,
  );
  // With `instantiateWasm` it fills in `settings` at once, so its promise need not be awaited.
  require('laz-perf/lib/node/laz-perf.js')(settings).catch(() => {});
  for (const [name, kept] of before) {
    for (const listener of events.listeners(name))
      if (!kept.includes(listener)) events.off(name, listener as () => void);
  }
  return settings as unknown as LazPerf;
}

/** laz-perf trusts the file's own account of its items and chunks, so that is checked first. Gives the chunk table's place. */
function checkStructure(source: Source, start: number, count: number, size: number): number {
  const bytes = asBuffer(source.bytes);
  const refuse = (at: number, fault: string): Problem =>
    fileProblem(source, `The LAZ file cannot be read at byte ${at}: ${fault}.`);
  requireBytes(source, start, 8, 'the place of the chunk table');
  let record = -1;
  for (let at = bytes.readUInt16LE(94), left = bytes.readUInt32LE(100); left > 0; left--) {
    if (at + VLR_HEADER_BYTES > start) throw refuse(at, 'its variable-length records run into its points');
    if (bytes.readUInt16LE(at + 18) === LASZIP_RECORD) record = at + VLR_HEADER_BYTES;
    at += VLR_HEADER_BYTES + bytes.readUInt16LE(at + 20);
  }
  if (record < 0 || record + 34 > start) throw refuse(start, 'it has no LASzip record');
  let total = 0;
  for (let item = 0, at = record + 34; item < bytes.readUInt16LE(record + 32); item++, at += 6) {
    if (at + 6 > start) throw refuse(at, 'its LASzip record is cut short');
    const [kind, length, version] = [0, 2, 4].map((offset) => bytes.readUInt16LE(at + offset));
    if ((kind !== 0 && kind !== 14 && ITEM_BYTES[kind] !== length) || version < 2) {
      throw refuse(at, 'it holds waveforms, or is from LASzip 1. Inflate it to LAS first');
    }
    total += length;
  }
  if (total !== size) throw refuse(record, `its items take ${total} bytes, and its records ${size}`);
  // A program that could not seek back writes -1, and puts the place at the very end.
  const table = Number(bytes.readBigInt64LE(bytes.readBigInt64LE(start) === -1n ? source.end - 8 : start));
  if (table < start + 8) throw refuse(start, 'it has no chunk table. Inflate it to LAS first');
  requireBytes(source, table, 8, 'the chunk table of this LAZ file');
  const [chunks, chunkSize] = [bytes.readUInt32LE(table + 4), bytes.readUInt32LE(record + 12)];
  if (chunks * size > table - start || chunks * chunkSize < count) {
    throw refuse(table, `its ${chunks} chunks cannot hold its ${count} points`);
  }
  return table;
}

/** Hands `take` the file's `count` records of `size` bytes, a block at a time. */
export function inflateLaz(
  source: Source,
  start: number,
  count: number,
  size: number,
  take: (view: DataView, at: number, records: number) => void,
): void {
  if (count === 0) return;
  const table = checkStructure(source, start, count, size);
  const laz = instantiate(MODEL_BYTES + 4 * source.end);
  const perBlock = Math.ceil(BLOCK_BYTES / size);
  let done = 0;
  try {
    const file = laz._malloc(source.end);
    const block = laz._malloc(perBlock * size);
    laz.HEAPU8.set(source.bytes.subarray(0, source.end), file);
    new DataView(laz.HEAPU8.buffer).setBigInt64(file + start, BigInt(table), true);
    const reader = new laz.LASZip();
    reader.open(file, source.end);
    while (done < count) {
      const records = Math.min(perBlock, count - done);
      for (let i = 0; i < records; i++, done++) {
        // Often, since a point that opens a chunk takes milliseconds.
        if ((done & 31) === 0) checkpoint();
        reader.getPoint(block + i * size);
      }
      take(new DataView(laz.HEAPU8.buffer), block, records);
    }
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw fileProblem(
      source,
      `The LAZ data from byte ${start} is damaged: point ${done} of ${count} does not inflate.`,
    );
  }
}
