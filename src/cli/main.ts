#!/usr/bin/env node
import { Problem } from '../base/problem.js';
import { VERSION } from '../http/openapi.js';
import { type Command, helpText, UsageError } from './flags.js';
import { scale } from './scale.js';
import { serve } from './serve.js';

const COMMANDS = new Map<string, Command>([
  ['serve', serve],
  ['scale', scale],
]);

function overview(): string {
  const rows = [...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(8)}${summary.split('. ')[0]}`);
  return ['Usage: facetry COMMAND [--help]', '', ...rows].join('\n');
}

async function main([name, ...args]: string[]): Promise<void> {
  const command = COMMANDS.get(name);
  if (command && (args.includes('--help') || args.includes('-h'))) console.log(helpText(command));
  else if (command) await command.run(args);
  else if (name === '--version') console.log(VERSION);
  else if ([undefined, 'help', '--help', '-h'].includes(name)) console.log(overview());
  else throw new UsageError(`There is no command ${JSON.stringify(name)}.\n\n${overview()}`);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof UsageError || error instanceof Problem)) throw error;
  console.error(`facetry: ${error.message}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
