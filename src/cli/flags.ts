/** Flags, environment variables and help text, all from one zod schema. */
import { parseArgs } from 'node:util';
import { z } from 'zod';

/** A mistake on the command line. */
export class UsageError extends Error {}

export interface Command {
  usage: string;
  summary: string;
  flags: z.ZodObject;
  run(args: string[]): Promise<void>;
}

function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

function variableName(key: string): string {
  return `FACETRY_${flagName(key).replaceAll('-', '_').toUpperCase()}`;
}

function isSwitch(field: z.ZodType): boolean {
  return field instanceof z.ZodDefault && field.unwrap() instanceof z.ZodBoolean;
}

/** A flag wins over its variable in `environment`, which wins over the default. */
export function parseFlags<Schema extends z.ZodObject>(
  schema: Schema,
  args: string[],
  environment: NodeJS.ProcessEnv = {},
  maxPositionals = 0,
): { flags: z.infer<Schema>; positionals: string[] } {
  const keys = Object.keys(schema.shape);
  const options = Object.fromEntries(
    keys.map((key) => [
      flagName(key),
      { type: isSwitch(schema.shape[key]) ? ('boolean' as const) : ('string' as const) },
    ]),
  );
  let parsed: { values: Record<string, unknown>; positionals: string[] };
  try {
    parsed = parseArgs({ args, options, allowPositionals: maxPositionals > 0 });
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  const { values, positionals } = parsed;
  if (positionals.length > maxPositionals)
    throw new UsageError(`Unexpected argument '${positionals[maxPositionals]}'`);
  const given = Object.fromEntries(
    keys.map((key) => [key, values[flagName(key)] ?? (environment[variableName(key)] || undefined)]),
  );
  const result = schema.safeParse(given);
  if (result.success) return { flags: result.data, positionals };
  const { path, message } = result.error.issues[0];
  const key = String(path[0]);
  const name = flagName(key) in values ? `--${flagName(key)}` : variableName(key);
  throw new UsageError(`${name} cannot be ${JSON.stringify(given[key])}. ${message}`);
}

export function helpText({ usage, summary, flags }: Command): string {
  const rows = Object.entries(flags.shape).map(([key, field]: [string, z.ZodType]) => {
    const usual = field.safeParse(undefined).data;
    return `  --${flagName(key).padEnd(16)} ${field.description}${usual ? ` (default ${usual})` : ''}`;
  });
  return [`Usage: facetry ${usage}`, '', summary, '', ...rows].join('\n');
}
