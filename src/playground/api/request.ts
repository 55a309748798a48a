/** One call of an operation: data as the parts of a form, and options in the query string. */
import type { Cloud } from '../cloud.js';

export interface Input {
  name: string;
  /** A user's file, or JSON text on one line that the page made. */
  content: Blob | string;
  /** The route that gives the same bytes, for a sample from the service. */
  route?: string;
  /** Of points that the page made, and so can add to. */
  cloud?: Cloud;
  properties?: Record<string, unknown>[];
  /** Of a file, once a result has told it. */
  dimension?: number;
}

/** By data key. Only `operands` has several. */
export type Inputs = Record<string, Input[]>;

/** As in a query string. */
export type Options = Record<string, string>;

export interface Call {
  /** Relative to the page. */
  path: string;
  inputs: Inputs;
  options: Options;
  /** Whether its one input is the whole body, and not a part of a form. */
  isWhole?: boolean;
}

/** The options that say how data is read. */
export const READING = ['dimension', 'columns', 'invalid', 'input'];

export function only(options: Options, names: string[]): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name)));
}

export function isFile({ content }: Input): boolean {
  return typeof content !== 'string';
}

export function hasFiles(inputs: Inputs): boolean {
  return Object.values(inputs).flat().some(isFile);
}

export function listOf(text = ''): string[] {
  return text ? text.split(',') : [];
}

export function including(options: Options, extra: string): Options {
  return { ...options, include: [...new Set([...listOf(options.include), extra])].join(',') };
}

export function withQuery(path: string, options: Options): string {
  const query = String(new URLSearchParams(options)).replaceAll('%2C', ',');
  return query ? `${path}?${query}` : path;
}

export function routeOf({ path, options, isWhole }: Call): string {
  // A whole body of GeoJSON would otherwise be answered in kind.
  return withQuery(path, isWhole ? { format: 'json', ...options } : options);
}

export function partsOf(inputs: Inputs): [key: string, input: Input][] {
  return Object.entries(inputs).flatMap(([key, list]) => list.map((input): [string, Input] => [key, input]));
}

export function bodyOf({ inputs, isWhole }: Call): FormData | Blob {
  const parts = partsOf(inputs);
  if (isWhole) return new Blob([parts[0][1].content]);
  const form = new FormData();
  for (const [key, { name, content }] of parts) {
    if (typeof content === 'string') form.append(key, new Blob([content]), `${key}.json`);
    // With no type, as curl would send it: browsers call a CSV file a workbook.
    else form.append(key, content.slice(), name);
  }
  return form;
}

export function sizeOf({ content }: Input): number {
  return typeof content === 'string' ? content.length : content.size;
}
