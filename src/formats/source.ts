import type { Warning } from '../base/problem.js';
import type { Points } from '../geometry/points.js';

/** One piece of a request's data, still as bytes: the whole body, a part of a form, or the value of a JSON key. */
export interface Source {
  /** The bytes that hold it. Lines and offsets in messages count from their start. */
  bytes: Uint8Array;
  start: number;
  end: number;
  /** Its JSON pointer, such as `/points`; empty for the whole body. */
  pointer: string;
  /** How many JSON arrays and objects enclose it. */
  depth: number;
  format: InputFormat;
  /** The most bytes that compressed content may inflate to. */
  maxBytes?: number;
  /** Every part of a form that has this name, where the name may repeat. See `listSources`. */
  parts?: Source[];
}

/** All of some bytes that have no place of their own in the request. */
export function bareSource(bytes: Uint8Array): Omit<Source, 'format'> {
  return { bytes, start: 0, end: bytes.length, pointer: '', depth: 0 };
}

const TABLE_FORMATS = ['csv', 'tsv', 'xyz', 'pts'] as const;
export const MESH_FORMATS = ['obj', 'ply', 'stl', 'off'] as const;
export type MeshFormat = (typeof MESH_FORMATS)[number];

export const INPUT_FORMATS = [
  'json',
  'geojson',
  'f64',
  ...TABLE_FORMATS,
  'qhull',
  'wkt',
  'wkb',
  ...MESH_FORMATS,
  'pcd',
  'las',
  'laz',
  'npy',
] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

export function isTable({ format }: Source): boolean {
  return TABLE_FORMATS.some((table) => table === format);
}

/** Whether a table is from a scanner, and so is x, y and z followed by other values. */
export function isScan({ format }: Source): boolean {
  return format === 'xyz' || format === 'pts';
}

/** How the user asks for points to be read. */
export interface ReadOptions {
  dimension?: number;
  invalid?: 'error' | 'skip';
  columns?: (string | number)[];
  /** False spares the work of making properties from a table's other columns. It is not the user's to set. */
  attributes?: boolean;
}

/** What came with each point and goes back out with its result. It is kept as JSON text, so nothing is reinterpreted. */
export interface Attributes {
  text: Uint8Array;
  /** Four offsets into `text` a record: start and end of its id, then of its properties object. Equal when absent. */
  spans: Int32Array;
  /** The record of each point. */
  records: Int32Array;
}

/** Decoded points. A skipped one keeps its index, as a row of NaN. */
export interface PointSet extends Points {
  skipped: number;
  /** Whether the format says that the first two coordinates are longitude and latitude. */
  geographic: boolean;
  attributes: Attributes | null;
  warnings: Warning[];
}
