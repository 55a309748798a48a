import { SCALING_COLUMNS } from '../speedup.js';
import { byteSize, type Column, compact, figure, tableText, whole } from '../table.js';
import { STAGES } from './answers.js';
import { conditions, headline, notesOf, type Report, type Run } from './report.js';

/** A row a run in each table, so that each begins with these. */
function settingColumns(runs: Run[]): Column<Run>[] {
  return [
    { title: 'method', cell: (run: Run) => run.method, isText: true },
    { title: 'conns', cell: (run: Run) => whole(run.connections) },
    ...(runs[0].workers ? [{ title: 'workers', cell: (run: Run) => String(run.workers) }] : []),
  ];
}

function throughputColumns(runs: Run[]): Column<Run>[] {
  const counts = (['answered', 'refused', 'failed', 'wrong'] as const).filter(
    (key, i) => i < 2 || runs.some((run) => run[key] > 0),
  );
  return [
    { title: 'requests/s', cell: (run) => figure(run.requestsPerSecond) },
    { title: 'points/s', cell: (run) => compact(run.pointsPerSecond) },
    ...(runs.some((run) => run.speedup !== null) ? SCALING_COLUMNS : []),
    ...counts.map((key) => ({ title: key, cell: (run: Run) => whole(run[key]) })),
  ];
}

const LATENCY_COLUMNS = (['mean', 'p50', 'p90', 'p99', 'max'] as const).map((key) => ({
  title: key,
  cell: (run: Run) => figure(run.latencyMs?.[key]),
}));

const STAGE_COLUMNS: Column<Run>[] = [
  ...STAGES.map((key) => ({ title: key.slice(0, -2), cell: (run: Run) => figure(run.timing?.[key]) })),
  { title: 'threads', cell: (run) => run.timing?.workers.toFixed(1) ?? '-' },
];

/** Methods differ in their phases, so each has a table of its own. */
function phaseColumns(runs: Run[]): Column<Run>[] {
  const names = new Set(runs.flatMap((run) => run.timing?.phases.map(({ name }) => name) ?? []));
  return [...names].map((name) => ({
    title: name,
    cell: (run) => figure(run.timing?.phases.find((phase) => phase.name === name)?.busyMs),
  }));
}

const USAGE_COLUMNS: Column<Run>[] = [
  { title: 'server cores', cell: (run) => run.server?.cores.toFixed(2) ?? '-' },
  { title: 'generator cores', cell: (run) => run.generator.cores.toFixed(2) },
  { title: 'peak memory', cell: (run) => (run.server ? byteSize(run.server.peakMemoryBytes) : '-') },
];

export function reportText(report: Report): string {
  const { runs } = report;
  const section = (title: string, columns: Column<Run>[], rows = runs): string[] =>
    columns.length > 0 ? [`${title}\n${tableText([...settingColumns(runs), ...columns], rows)}`] : [];
  const byMethod = [...new Set(runs.map((run) => run.method))].map((method) =>
    runs.filter((run) => run.method === method),
  );
  return [
    [headline(report), ...conditions(report)].join('\n'),
    ...section('Throughput', throughputColumns(runs)),
    ...section('Latency, ms', LATENCY_COLUMNS),
    ...section('Time in the server, mean ms a request', STAGE_COLUMNS),
    ...byMethod.flatMap((rows) =>
      section("Workers' time by phase, mean ms a request", phaseColumns(rows), rows),
    ),
    ...section('Use of the machine', runs[0].server ? USAGE_COLUMNS : []),
    notesOf(report).join('\n'),
  ].join('\n\n');
}
