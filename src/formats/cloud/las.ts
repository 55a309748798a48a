/** ASPRS LAS 1.0 to 1.4, in point formats 0 to 10, and its compressed form LAZ. */
import { checkpoint } from '../../base/cancellation.js';
import { FloatList } from '../../base/growable.js';
import { asBuffer, sharedFloats } from '../../base/memory.js';
import type { Warning } from '../../base/problem.js';
import { viewOf } from '../binary/fields.js';
import { fileProblem, inflationProblem, requireBytes } from '../faults.js';
import type { PointSet, ReadOptions, Source } from '../source.js';
import { inflateLaz } from './laz.js';
import { settle } from './settle.js';

/** The least length of a record in each point format. */
const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const HEADER_BYTES = 227;
const HEADER_BYTES_1_4 = 375;
const BLOCK = 2 ** 14;

interface Header {
  start: number;
  count: number;
  size: number;
  compressed: boolean;
  /** The bit of a record's byte 15 that marks it as withheld, which is to say deleted. */
  withheld: number;
  /** Whether waveforms or extended records may follow the points. */
  hasTail: boolean;
  scale: number[];
  offset: number[];
  low: number[];
  high: number[];
}

/** LAS 1.0 has no such mark. */
function withheldBit(minor: number, format: number): number {
  if (minor === 0) return 0;
  return format < 6 ? 0x80 : 0x04;
}

function readHeader(source: Source): Header {
  const bytes = asBuffer(source.bytes);
  requireBytes(source, 0, HEADER_BYTES, 'the header of a LAS file');
  const [major, minor] = [bytes[24], bytes[25]];
  const broken = (at: number, fault: string): Error =>
    fileProblem(source, `The LAS header is broken at byte ${at}: ${fault}.`);
  if (bytes.toString('latin1', 0, 4) !== 'LASF') throw broken(0, 'it does not start with "LASF"');
  if (major !== 1 || minor > 4) throw broken(24, `the version is ${major}.${minor}, and 1.0 to 1.4 are read`);
  const least = minor === 4 ? HEADER_BYTES_1_4 : HEADER_BYTES;
  requireBytes(source, 0, least, 'the header of a LAS 1.4 file');
  const triple = (at: number, step: number): number[] =>
    [0, 1, 2].map((axis) => bytes.readDoubleLE(at + step * axis));
  const format = bytes[104] & 0x3f;
  const header = {
    start: bytes.readUInt32LE(96),
    count: (minor === 4 && Number(bytes.readBigUInt64LE(247))) || bytes.readUInt32LE(107),
    size: bytes.readUInt16LE(105),
    compressed: bytes[104] > 0x3f,
    withheld: withheldBit(minor, format),
    hasTail: minor >= 3 && bytes.subarray(227, minor === 4 ? 243 : 235).some((byte) => byte !== 0),
    scale: triple(131, 8),
    offset: triple(155, 8),
    high: triple(179, 16),
    low: triple(187, 16),
  };
  if (header.start < least) throw broken(96, 'the points start inside it');
  if (!(header.size >= RECORD_BYTES[format]))
    throw broken(104, `point format ${format} cannot have records of ${header.size} bytes`);
  const reach = (axis: number): number =>
    2 ** 31 * Math.abs(header.scale[axis]) + Math.abs(header.offset[axis]);
  if (header.scale.some((scale, axis) => scale === 0 || !Number.isFinite(reach(axis)))) {
    throw broken(131, 'a scale is zero, or a scale or an offset is not finite');
  }
  return header;
}

/** Scales `count` records into `out`, and returns how many lie outside the header's bounds. */
function scaleRecords(
  header: Header,
  view: DataView,
  start: number,
  count: number,
  out: Float64Array,
  to: number,
): number {
  const { size, scale, offset, low, high, withheld } = header;
  let strays = 0;
  for (let point = 0, at = start; point < count; point++, at += size) {
    const absent = (view.getUint8(at + 15) & withheld) !== 0;
    let inside = true;
    for (let axis = 0; axis < 3; axis++) {
      const value = view.getInt32(at + 4 * axis, true) * scale[axis] + offset[axis];
      const slack = Math.abs(scale[axis]);
      inside &&= value >= low[axis] - slack && value <= high[axis] + slack;
      out[to + 3 * point + axis] = absent ? NaN : value;
    }
    if (!inside && !absent) strays++;
  }
  return strays;
}

function readPlain(source: Source, header: Header, warnings: Warning[]): [Float64Array, number] {
  const { start, count, size } = header;
  requireBytes(source, start, count * size, `the ${count} points of this LAS file`);
  const spare = Math.floor((source.end - start) / size) - count;
  if (spare > 0 && !header.hasTail) {
    const message = `The LAS header counts ${count} points, and the file has room for ${spare} more, which were not read.`;
    warnings.push({ code: 'header-mismatch', message });
  }
  const view = viewOf(source.bytes);
  const coordinates = sharedFloats(3 * count);
  let strays = 0;
  for (let first = 0; first < count; first += BLOCK) {
    checkpoint();
    strays += scaleRecords(
      header,
      view,
      start + first * size,
      Math.min(BLOCK, count - first),
      coordinates,
      3 * first,
    );
  }
  return [coordinates, strays];
}

/** Memory grows with the points that do inflate, whatever the header claims. */
function readCompressed(source: Source, header: Header): [Float64Array, number] {
  const { start, count, size } = header;
  if (count * size > (source.maxBytes ?? Infinity))
    throw inflationProblem(`The LAZ file, of ${count} points,`);
  const coordinates = new FloatList();
  let strays = 0;
  inflateLaz(source, start, count, size, (view, at, records) => {
    coordinates.reserve(3 * records);
    strays += scaleRecords(header, view, at, records, coordinates.data, coordinates.length);
    coordinates.length += 3 * records;
  });
  return [coordinates.share(), strays];
}

export function readLas(source: Source, options: ReadOptions): PointSet {
  const header = readHeader(source);
  const warnings: Warning[] = [];
  const [coordinates, strays] = header.compressed
    ? readCompressed(source, header)
    : readPlain(source, header, warnings);
  // Neither form has a checksum, so the bounds are the only sign of damage. Some writers leave them zero, or stale.
  if (strays > 0 && header.low.some((low, axis) => low !== header.high[axis])) {
    const message = `${strays} points lie outside the bounds in the LAS header. The bounds are stale, or the file is damaged.`;
    warnings.push({ code: 'header-mismatch', message });
  }
  const points = settle(source, { coordinates, dimension: 3 }, options);
  return { ...points, warnings: [...warnings, ...points.warnings] };
}
