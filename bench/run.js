/**
 * Usage: npm run bench [-- ROW...], where a ROW ending in "*" is a prefix.
 *
 * Each file in rows/ exports `rows`: `{name, target, run(server)}`. `run` gives one line or several:
 * `{label?, ours, against, theirs, agree?, target?, wholeMs?, unit?, ratio?}`, or `{missing}` to name an absent peer.
 * The ratio is `theirs / ours` unless given. A row that runs its `own` servers is given none.
 */
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { SEED, startServer } from './harness.js';

const folder = new URL('rows/', import.meta.url);
const modules = await Promise.all(
  readdirSync(folder)
    .sort()
    .map((file) => import(new URL(file, folder))),
);
const all = modules.flatMap((module) => module.rows);
const matches = (name, asked) => (asked.endsWith('*') ? name.startsWith(asked.slice(0, -1)) : name === asked);
const asked = process.argv.slice(2);
const unknown = asked.find((pattern) => !all.some(({ name }) => matches(name, pattern)));
if (unknown) {
  console.error(`There is no row ${unknown}. The rows are ${all.map(({ name }) => name).join(', ')}.`);
  process.exit(2);
}

const figure = (value, unit = 'ms') =>
  value === undefined ? '' : `${value.toFixed(value < 100 ? 1 : 0)} ${unit}`;
const print = (cells) => console.log(`| ${cells.join(' | ')} |`);

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}, seed ${SEED}\n`,
);
const columns = [
  'Row',
  'Ours',
  'Against',
  'Theirs',
  'Ratio',
  'Target',
  'Whole request',
  'Peak over idle',
  'Agree',
];
print(columns);
print(columns.map(() => '---'));
for (const row of all.filter(
  ({ name }) => asked.length === 0 || asked.some((pattern) => matches(name, pattern)),
)) {
  const server = row.own ? null : await startServer();
  try {
    for (const line of [await row.run(server)].flat()) {
      const { label = row.name, ours, against, theirs, agree, target = row.target, wholeMs, unit } = line;
      if (line.missing) {
        print([label, `not run: ${line.missing} is missing`]);
        continue;
      }
      const ratio = `${(line.ratio ?? theirs / ours).toFixed(2)}x`;
      const memory = figure(server?.peakMiB(), 'MiB');
      print([
        label,
        figure(ours, unit),
        against,
        figure(theirs, unit),
        ratio,
        target ? `${target}x` : '',
        figure(wholeMs),
        memory,
        { true: 'yes', false: 'NO' }[agree] ?? '',
      ]);
      if (agree === false) process.exitCode = 1;
    }
  } finally {
    server?.stop();
  }
}
