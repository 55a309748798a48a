#!/usr/bin/env node
import { Problem } from '../base/problem.js';
import { type Command, helpText, UsageError } from './flags.js';

/** Each is loaded only when it runs, since the server's libraries take longer to load than a small hull takes. */
const TOOLS = new Map<string, { summary: string; load(): Promise<Command> }>([
  ['serve', { summary: 'Run the HTTP service', load: async () => (await import('./serve.js')).serve }],
  [
    'scale',
    {
      summary: 'Time the hull methods on 1 to N workers',
      load: async () => (await import('./scale.js')).scale,
    },
  ],
]);

function overview(): string {
  const rows = [...TOOLS].map(([name, { summary }]) => `  ${name.padEnd(8)}${summary}`);
  return ['Usage: facetry COMMAND [--help]', '', ...rows].join('\n');
}

async function main([name, ...args]: string[]): Promise<void> {
  const command = await TOOLS.get(name)?.load();
  if (command && (args.includes('--help') || args.includes('-h'))) console.log(helpText(command));
  else if (command) await command.run(args);
  else if (name === '--version') console.log((await import('../http/openapi.js')).VERSION);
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
