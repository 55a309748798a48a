#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Problem } from '../base/problem.js';
import { type Command, suggestion, UsageError } from './flags.js';
import { glossary, helpText } from './help.js';
import { OutputError } from './output.js';

interface Entry {
  summary: string;
  load(): Promise<Command>;
}

/** Each is loaded only when it runs, since the server's libraries take longer to load than a small hull takes. */
const TOOLS = new Map<string, Entry>([
  ['sample', { summary: 'Make seeded points', load: async () => (await import('./sample.js')).sample }],
  ['serve', { summary: 'Run the HTTP service', load: async () => (await import('./serve.js')).serve }],
  [
    'worker',
    {
      summary: 'Run the jobs that servers keep in Redis',
      load: async () => (await import('./worker.js')).worker,
    },
  ],
  [
    'load',
    {
      summary: 'Measure throughput and latency under load',
      load: async () => (await import('./load.js')).load,
    },
  ],
  [
    'scale',
    {
      summary: 'Time the hull methods on 1 to N workers',
      load: async () => (await import('./scale.js')).scale,
    },
  ],
]);

/** What other tools call these. They are only suggested, so that each command keeps one name. */
const KNOWN_AS = new Map([
  ['convex-hull', 'hull'],
  ['delaunay', 'triangulation'],
  ['triangulate', 'triangulation'],
  ['intersections', 'segments'],
  ...['union', 'intersection', 'difference', 'xor'].map((op): [string, string] => [
    op,
    `polygons --op ${op}, or solids --op ${op}`,
  ]),
]);

async function allCommands(): Promise<Map<string, Entry>> {
  const [{ OPERATIONS }, { commandName, operationCommand }] = await Promise.all([
    import('../operations/catalogue.js'),
    import('./operation.js'),
  ]);
  const operations = OPERATIONS.map((operation): [string, Entry] => [
    commandName(operation),
    { summary: operation.summary, load: async () => operationCommand(operation) },
  ]);
  return new Map([...operations, ...TOOLS]);
}

async function overview(): Promise<string> {
  return `Usage: facetry COMMAND [FILE] [flags]

${glossary([...(await allCommands())].map(([name, { summary }]) => [name, summary]))}

"facetry COMMAND --help" lists a command's flags. For example:

  facetry hull part.stl -o hull.obj
  facetry voronoi stores.csv --surface sphere --clip country.geojson -o cells.geojson
  facetry sample cube --dimension 2 --count 200 | facetry voronoi -o cells.svg`;
}

async function findCommand(name: string): Promise<Command> {
  const commands = TOOLS.has(name) ? TOOLS : await allCommands();
  const entry = commands.get(name);
  if (entry) return entry.load();
  const names = [...commands.keys()];
  const meant = KNOWN_AS.get(name);
  const hint = meant
    ? ` Did you mean ${meant}?`
    : suggestion(name, names) || ` The commands are ${names.join(', ')}.`;
  throw new UsageError(`There is no command ${JSON.stringify(name)}.${hint}`);
}

async function main([name = 'help', ...args]: string[]): Promise<void> {
  const isHelp = (arg: string): boolean => arg === '--help' || arg === '-h';
  if (name === '--version' || name === '-v') {
    console.log(createRequire(import.meta.url)('../../package.json').version);
  } else if (name === 'help' || isHelp(name)) {
    console.log(args.length > 0 ? helpText(await findCommand(args[0])) : await overview());
  } else {
    const command = await findCommand(name);
    if (args.some(isHelp)) console.log(helpText(command));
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
