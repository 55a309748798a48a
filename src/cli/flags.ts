/** Flags and environment variables, from one zod schema. */
import { parseArgs } from 'node:util';
import { closest, distance } from 'fastest-levenshtein';
import { z } from 'zod';

/** A mistake on the command line. */
export class UsageError extends Error {}

export interface Command {
  usage: string;
  summary: string;
  flags: z.ZodObject;
  /** Printed after the flags. */
  notes?: string;
  run(args: string[]): Promise<void>;
}

/** The flags that also have a letter, by key. */
export const LETTERS: Readonly<Record<string, string>> = { output: 'o', quiet: 'q' };

export function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

function variableName(key: string): string {
  return `FACETRY_${flagName(key).replaceAll('-', '_').toUpperCase()}`;
}

/** A stray argument may be a URL that has lost its flag, and messages end up in logs. */
function withoutPassword(text: string): string {
  return text.replace(/^(\w+:\/\/)?.*@/s, '$1...@');
}

/** A field's schema, less its being optional or having a default. */
export function bare(field: z.core.$ZodType): z.core.$ZodType {
  return field instanceof z.ZodDefault || field instanceof z.ZodOptional ? bare(field.unwrap()) : field;
}

export function isSwitch(field: z.core.$ZodType): boolean {
  return bare(field) instanceof z.ZodBoolean;
}

/** A sentence that offers the name that was probably meant, with a space before it; or nothing. */
export function suggestion(given: string, known: readonly string[]): string {
  const sought = given.slice(0, 40);
  const kin = known.find((name) => sought.length > 3 && (name.startsWith(sought) || sought.startsWith(name)));
  const nearest = closest(sought, known) ?? '';
  const meant = distance(sought, nearest) <= Math.min(2, sought.length / 2) ? nearest : kin;
  return meant ? ` Did you mean ${meant}?` : '';
}

/** The flags as they come, by key, and the other arguments. A switch has the text "true" unless it is given another. */
export function splitArguments(
  schema: z.ZodObject,
  args: string[],
): { given: [key: string, text: string][]; positionals: string[] } {
  const keys = new Map(Object.keys(schema.shape).map((key) => [flagName(key), key]));
  const options = Object.fromEntries(
    [...keys].map(([name, key]) => [
      name,
      {
        type: isSwitch(schema.shape[key]) ? ('boolean' as const) : ('string' as const),
        ...(LETTERS[key] && { short: LETTERS[key] }),
      },
    ]),
  );
  // The strict mode refuses a value that starts with a dash, as a negative number does.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const given: [string, string][] = [];
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    const key = keys.get(name);
    if (key === undefined) {
      const known = [...keys.keys()].map((other) => `--${other}`);
      const hint = /^-[\d.]/.test(rawName)
        ? ' Part the numbers of a list with commas.'
        : suggestion(rawName, known);
      throw new UsageError(
        `There is no flag ${args[token.index].split('=')[0]}.${hint || ' --help lists the flags.'}`,
      );
    }
    const lacksValue = value === undefined || (!inlineValue && /^-[-a-z]/i.test(value));
    if (lacksValue && !isSwitch(schema.shape[key])) throw new UsageError(`${rawName} needs a value.`);
    given.push([key, value ?? 'true']);
  }
  return { given, positionals };
}

/** Checks the texts of flags. A flag wins over its variable in `environment`, which wins over the default. */
export function readFlags<Schema extends z.ZodObject>(
  schema: Schema,
  texts: ReadonlyMap<string, string>,
  environment: NodeJS.ProcessEnv = {},
): z.infer<Schema> {
  const given = Object.fromEntries(
    Object.keys(schema.shape).map((key) => {
      const text = texts.get(key) ?? (environment[variableName(key)] || undefined);
      const isTruth = isSwitch(schema.shape[key]) && (text === 'true' || text === 'false');
      return [key, isTruth ? text === 'true' : text];
    }),
  );
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0];
  const key = String(path[0]);
  if (given[key] === undefined) throw new UsageError(`--${flagName(key)} is needed.`);
  const name = texts.has(key) ? `--${flagName(key)}` : variableName(key);
  const value = schema.shape[key].meta()?.secret ? 'that' : JSON.stringify(given[key]);
  throw new UsageError(`${name} cannot be ${value}. ${message}`);
}

export function parseFlags<Schema extends z.ZodObject>(
  schema: Schema,
  args: string[],
  environment: NodeJS.ProcessEnv = {},
  maxPositionals = 0,
): { flags: z.infer<Schema>; positionals: string[] } {
  const { given, positionals } = splitArguments(schema, args);
  if (positionals.length > maxPositionals)
    throw new UsageError(`Unexpected argument '${withoutPassword(positionals[maxPositionals])}'`);
  return { flags: readFlags(schema, new Map(given), environment), positionals };
}
