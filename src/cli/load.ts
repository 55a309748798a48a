/** `facetry load`: one request, sent over and over, under each setting in turn. */
import { cpus, networkInterfaces } from 'node:os';
import { basename } from 'node:path';
import { listOf } from '../http/settings.js';
import { usableCores } from '../parallel/resources.js';
import { type Command, parseFlags, UsageError } from './flags.js';
import { displayName, readInput } from './input.js';
import { type Body, LOADS } from './load/bodies.js';
import { chartSvg } from './load/chart.js';
import { drive, RunFailure } from './load/drive.js';
import { type LoadFlags, loadFlags } from './load/options.js';
import { OwnServer } from './load/own-server.js';
import {
  hasPassed,
  labelOf,
  notesOf,
  type Report,
  type Run,
  type Setting,
  withScaling,
} from './load/report.js';
import { reportText } from './load/tables.js';
import { prepareWorkload, type Workload } from './load/workload.js';
import { checkOutput, writeOutput } from './output.js';
import { showStatus, showStep } from './progress.js';
import { NO_SCALING } from './speedup.js';
import { figure } from './table.js';

/** A path is kept as the prefix under which the service is mounted. */
function baseUrl(text: string): string {
  const full = text.includes('://') ? text : `http://${text}`;
  const url = URL.canParse(full) ? new URL(full) : null;
  if (
    !url ||
    !/^https?:$/.test(url.protocol) ||
    url.search ||
    url.username ||
    /\/v1(\/|$)/.test(url.pathname)
  )
    throw new UsageError(
      "Give the server's address alone, as in http://127.0.0.1:3000. --operation, --query and --api-key give the rest.",
    );
  return url.origin + url.pathname.replace(/\/+$/, '');
}

function isThisMachine(url: string): boolean {
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
  const addresses = Object.values(networkInterfaces()).flatMap((list) => list?.map(({ address }) => address));
  return /^(localhost|0\.0\.0\.0|127\.[\d.]+)$/.test(host) || addresses.includes(host);
}

async function bodyOf(flags: LoadFlags): Promise<Body> {
  const { body: file, count = 1000, seed = 1 } = flags;
  if (file === undefined) return LOADS[flags.operation].makeBody({ ...flags, count, seed });
  const needless = (['sample', 'count', 'dimension', 'seed', 'input'] as const).find(
    (name) => flags[name] !== undefined,
  );
  if (needless)
    throw new UsageError(`--${needless} describes a sample. With --body, give options in --query.`);
  const { body } = await readInput([{ key: 'body', path: file }]);
  return {
    bytes: Buffer.from(body),
    contentType: 'text/plain',
    reading: {},
    points: null,
    description: basename(displayName(file)),
  };
}

/** By method. Preparing them all first finds a bad option before any time is spent. */
async function workloadsOf(flags: LoadFlags, body: Body): Promise<Map<string, Workload>> {
  const options = Object.fromEntries(new URLSearchParams(flags.query));
  if (options.format && options.format !== 'json')
    throw new UsageError('Answers are checked as JSON. Leave format out of --query.');
  if (options.method && flags.method)
    throw new UsageError('Give the method in --method or in --query, not both.');
  const workloads = new Map<string, Workload>();
  for (const method of flags.method ?? [undefined]) {
    showStatus('computing the right answer');
    const workload = await prepareWorkload(
      LOADS[flags.operation].path,
      body,
      method === undefined ? options : { ...options, method },
    ).finally(() => showStatus(''));
    workloads.set(method ?? workload.answer.method, workload);
  }
  return workloads;
}

/** The points in a file are known only from its answer, and not every answer counts them. */
function pointsOf({ body, answer }: Workload): number | null {
  return body.points ?? answer.pointCount;
}

/** With no URL, each run gets a new server, so that none inherits the compiled code or the memory of another. */
async function runOnce(
  flags: LoadFlags,
  url: string | null,
  { method, connections, workers, workload }: Setting & { workload: Workload },
  label: string,
): Promise<Run> {
  // The variable may list several keys, as a server takes them.
  const apiKey = flags.apiKey && listOf(flags.apiKey)[0];
  showStatus(`${label}  starting`);
  const variables = { FACETRY_API_KEY: apiKey, ...(workers && { FACETRY_WORKERS: String(workers) }) };
  const server = url ? undefined : await OwnServer.start(variables);
  const measurement = await drive({
    url: server?.url ?? (url as string),
    server,
    workload,
    connections,
    warmupMs: 1000 * flags.warmup,
    durationMs: 1000 * flags.duration,
    timeoutMs: Math.round(1000 * flags.timeout),
    apiKey,
    label,
  }).finally(() => server?.stop());
  const { requestsPerSecond, latencyMs } = measurement;
  showStep(`${label}: ${figure(requestsPerSecond)} requests/s, p99 ${figure(latencyMs?.p99)} ms`);
  const points = pointsOf(workload);
  return {
    method,
    connections,
    workers: server?.workers ?? null,
    pointsPerSecond: points && points * requestsPerSecond,
    ...NO_SCALING,
    ...measurement,
  };
}

async function measure(flags: LoadFlags, url: string | null): Promise<Report> {
  const body = await bodyOf(flags);
  const workloads = await workloadsOf(flags, body);
  const [first] = workloads.values();
  const settings = [...workloads].flatMap(([method, workload]) =>
    flags.connections.flatMap((connections) =>
      (flags.workers ?? [null]).map((workers) => ({ method, connections, workers, workload })),
    ),
  );
  const runs: Run[] = [];
  for (const [i, setting] of settings.entries()) {
    const label = `[${i + 1}/${settings.length}] ${labelOf(setting, settings)}`;
    runs.push(await runOnce(flags, url, setting, label));
  }
  return {
    url,
    request: {
      path: LOADS[flags.operation].path,
      query: String(new URLSearchParams(flags.query)).replaceAll('%2C', ','),
      input: body.description,
      points: pointsOf(first),
      bytes: body.bytes.length,
    },
    answerBytes: first.answer.bytes,
    warmupSeconds: flags.warmup,
    durationSeconds: flags.duration,
    machine: {
      cpu: cpus()[0]?.model.trim() ?? process.arch,
      cores: usableCores(),
      node: process.versions.node,
    },
    sharesCores: url === null || isThisMachine(url),
    runs: runs.map((run) => withScaling(run, runs)),
  };
}

export const load: Command = {
  usage: 'load [URL] [flags]',
  summary:
    'Measure throughput and latency under load, and check every answer. With no URL it starts a server of its own.',
  flags: loadFlags,
  notes: `Its own server takes settings from the FACETRY_ variables. For example:

  facetry load --workers 1,2,4 --count 100000 --chart hull.svg
  facetry load http://127.0.0.1:3000 --operation voronoi --connections 1,8,64`,

  async run(args) {
    const { flags, positionals } = parseFlags(
      loadFlags,
      args,
      { FACETRY_API_KEY: process.env.FACETRY_API_KEY },
      1,
    );
    const url = positionals.length > 0 ? baseUrl(positionals[0]) : null;
    if (url && flags.workers)
      throw new UsageError(
        '--workers is for a server that this command starts. Leave out the URL, or cap the threads of each request with --query workers=N.',
      );
    if (flags.chart) checkOutput(flags.chart, 'svg');
    try {
      const report = await measure(flags, url);
      const passed = hasPassed(report);
      console.log(
        flags.json
          ? JSON.stringify({ passed, ...report, notes: notesOf(report) }, null, 2)
          : reportText(report),
      );
      if (flags.chart) await writeOutput(flags.chart, 'svg', [Buffer.from(chartSvg(report))]);
      if (!passed) process.exitCode = 1;
    } catch (error) {
      if (!(error instanceof RunFailure)) throw error;
      showStep(`facetry: ${error.message}`);
      process.exitCode = 1;
    }
  },
};
