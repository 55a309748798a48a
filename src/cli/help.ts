/** Help text, from the schemas that check the flags. */
import { z } from 'zod';
import { bare, type Command, flagName, isSwitch, LETTERS } from './flags.js';

const WIDTH = Math.max(72, Math.min(110, process.stdout.columns ?? 100));

/** Breaks text into lines that start at column `indent`. The first is left for the caller to indent. */
function wrap(text: string, indent: number): string {
  const line = new RegExp(`\\S.{0,${WIDTH - indent - 1}}(?=\\s|$)|\\S+`, 'g');
  return (text.match(line) ?? []).join(`\n${' '.repeat(indent)}`);
}

/** Names on the left, and what they mean on the right. */
export function glossary(rows: readonly (readonly [name: string, meaning: string])[]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, meaning]) => `  ${name.padEnd(width)}  ${wrap(meaning, width + 4)}`).join('\n');
}

function placeholder(field: z.ZodType): string {
  const kind = bare(field);
  if (isSwitch(field)) return '';
  if (kind instanceof z.ZodArray) return ' A,B';
  if (kind instanceof z.ZodNumber) return ' N';
  return kind instanceof z.ZodEnum ? ' NAME' : ` ${field.meta()?.placeholder ?? 'VALUE'}`;
}

function meaning(field: z.ZodType): string {
  const kind = bare(field);
  const item = kind instanceof z.ZodArray ? kind.element : kind;
  const choices = item instanceof z.ZodEnum ? item.options.map(String) : [];
  const description = field.description ?? '';
  const usual = field.safeParse(undefined).data;
  const listed = choices.every((choice) => description.includes(choice));
  return [
    description.replace(/\.?$/, '.'),
    listed ? '' : `${item === kind ? 'One' : 'Any'} of ${choices.join(', ')}.`,
    usual && String(usual) ? `The default is ${usual}.` : '',
  ]
    .filter(Boolean)
    .join(' ');
}

export function helpText({ usage, summary, flags, notes }: Command): string {
  const rows = Object.entries(flags.shape).map(([key, field]: [string, z.ZodType]) => {
    const letter = LETTERS[key] ? `-${LETTERS[key]}, ` : '';
    return [`${letter}--${flagName(key)}${placeholder(field)}`, meaning(field)] as const;
  });
  const prose = (text: string): string => text.replace(/^\S.*/gm, (line) => wrap(line, 0));
  return [`Usage: facetry ${usage}`, prose(summary), glossary(rows), prose(notes ?? '')]
    .join('\n\n')
    .trimEnd();
}
