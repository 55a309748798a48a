#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Problem } from '../base/problem.js';
import { allCommands, findCommand } from './commands.js';
import { UsageError } from './flags.js';
import { glossary, helpText } from './help.js';
import { OutputError } from './output.js';

async function overview(): Promise<string> {
  return `Usage: facetry COMMAND [FILE] [flags]

${glossary([...(await allCommands())].map(([name, { summary }]) => [name, summary]))}

"facetry COMMAND --help" lists a command's flags. For example:

  facetry hull part.stl -o hull.obj
  facetry voronoi stores.csv --surface sphere --clip country.geojson -o cells.geojson
  facetry sample cube --dimension 2 --count 200 | facetry voronoi -o cells.svg`;
}

const isHelpFlag = (arg: string): boolean => arg === '--help' || arg === '-h';
const asksForHelp = (word: string): boolean => word === 'help' || isHelpFlag(word);

async function main([name = 'help', ...args]: string[]): Promise<void> {
  if (name === '--version' || name === '-v') {
    console.log(createRequire(import.meta.url)('../../package.json').version);
  } else if (asksForHelp(name)) {
    const [topic = 'help'] = args;
    console.log(asksForHelp(topic) ? await overview() : helpText(await findCommand(topic)));
  } else {
    const command = await findCommand(name);
    if (args.some(isHelpFlag)) console.log(helpText(command));
    else await command.run(args);
  }
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof UsageError || error instanceof OutputError || error instanceof Problem)) throw error;
  console.error(`facetry: ${error.message}`);
  const isMisuse =
    error instanceof UsageError || (error instanceof Problem && error.code === 'invalid-option');
  process.exitCode = isMisuse ? 2 : 1;
}
