/** The commands by name. Each loads only what it needs, since loading all takes longer than a small hull does. */
import type { Operation } from '../operations/operation.js';
import { type Command, suggestion, UsageError } from './flags.js';

interface Entry {
  summary: string;
  load(): Promise<Command>;
}

const TOOLS = new Map<string, Entry>(
  Object.entries({
    sample: { summary: 'Make seeded points', load: async () => (await import('./sample.js')).sample },
    serve: { summary: 'Run the HTTP service', load: async () => (await import('./serve.js')).serve },
    worker: {
      summary: 'Run the jobs that servers keep in Redis',
      load: async () => (await import('./worker.js')).worker,
    },
    load: {
      summary: 'Measure throughput and latency under load',
      load: async () => (await import('./load.js')).load,
    },
    scale: {
      summary: 'Time the hull methods on 1 to N workers',
      load: async () => (await import('./scale.js')).scale,
    },
  }),
);

/** An operation that is not listed here has its command too, which loads the whole catalogue. */
const SHORTCUTS = new Map<string, () => Promise<Operation>>([
  ['hull', async () => (await import('../operations/hull/hull.js')).hull],
  ['voronoi', async () => (await import('../operations/voronoi/operation.js')).voronoi],
  ['triangulation', async () => (await import('../operations/triangulation/operation.js')).triangulation],
  ['nearest', async () => (await import('../operations/nearest.js')).nearest],
  ['segments', async () => (await import('../operations/overlay/segments.js')).segmentIntersections],
  ['polygons', async () => (await import('../operations/overlay/polygons.js')).polygonBoolean],
  ['solids', async () => (await import('../operations/solid/operation.js')).solidBoolean],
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

export async function allCommands(): Promise<Map<string, Entry>> {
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

export async function findCommand(name: string): Promise<Command> {
  const shortcut = SHORTCUTS.get(name);
  if (shortcut) return (await import('./operation.js')).operationCommand(await shortcut());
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
