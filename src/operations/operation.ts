import type { z } from 'zod';
import type { Warning } from '../base/problem.js';
import type { Source } from '../formats/source.js';
import type { HullFarm } from '../methods/hull/partition.js';
import type { Executor } from '../parallel/executor.js';
import type { CommonOptions } from './options.js';
import type { OutputFormat } from './output-format.js';

/** What each step of one request is given. */
export interface Context<Options> {
  executor: Executor;
  options: Options;
  /** The most facets, faces, simplices or intersections that the result may hold. */
  maxResults: number;
  /** Steps append to it. */
  warnings: Warning[];
  /** Other processes that can share a partitioned hull. Only a job in Redis has them. */
  farm?: HullFarm;
}

/**
 * Writes a result as chunks of bytes. For JSON and GeoJSON these are the members of the top object, without
 * its braces: `method`, `warnings` and `timing` follow them.
 */
export type Encoder<Options, Input, Result> = (
  context: Context<Options>,
  result: Result,
  input: Input,
) => Promise<Uint8Array[]>;

/** All that is known of an operation. Its route and its OpenAPI entry derive from this. */
export interface Operation<
  Options extends CommonOptions = CommonOptions,
  Input = unknown,
  Result extends { method: string } = { method: string },
> {
  name: string;
  path: string;
  summary: string;
  description: string;
  /**
   * The body's keys that hold data. The schemas only document them: `decode` checks data as it reads.
   * A key is required unless its schema is optional, and a body that is data alone stands for the first.
   */
  data: Record<string, z.ZodType>;
  options: z.ZodObject & z.ZodType<Options>;
  /** The schemas of the JSON and GeoJSON results. */
  results: Partial<Record<OutputFormat, z.ZodType>>;
  /** A JSON body, and the JSON result that it gives, less `timing`. */
  example: { request: object; response: object };

  /** Reads the data, and refuses options that do not apply to it. */
  decode(context: Context<Options>, data: ReadonlyMap<string, Source>): Promise<Input>;
  /** Whether a small body may still be more than a few milliseconds of work. */
  isHeavy(input: Input, options: Options): boolean;
  compute(context: Context<Options>, input: Input): Promise<Result>;
  /** An encoder for each format that this input's result can take. */
  encoders(input: Input, options: Options): Partial<Record<OutputFormat, Encoder<Options, Input, Result>>>;
  /** Every format that `encoders` can offer. */
  formats: readonly OutputFormat[];
}

/** Checks that an operation's steps fit each other, then forgets their types so that operations can be listed together. */
export function defineOperation<Options extends CommonOptions, Input, Result extends { method: string }>(
  operation: Operation<Options, Input, Result>,
): Operation {
  return operation as unknown as Operation;
}
