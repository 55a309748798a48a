import { once } from 'node:events';
import { createServer } from 'node:http';
import pino from 'pino';
import { z } from 'zod';
import { delayMs, durationMs, portNumber } from '../base/quantities.js';
import { settingsSchema } from '../http/settings.js';
import { jobSettings, redisUrl } from '../jobs/settings.js';
import { Service } from '../operations/service.js';
import { type Command, parseFlags } from './flags.js';
import { cannotListen } from './system-error.js';

const { host, workers, logLevel } = settingsSchema.shape;

const flags = z.object({
  redisUrl: redisUrl.meta({ description: 'The Redis that the servers keep their jobs in', secret: true }),
  workers,
  jobConcurrency: jobSettings.jobConcurrency,
  jobLockMs: durationMs
    .min(300)
    .default(15_000)
    .describe('How long a worker may be silent before its jobs go to another'),
  drainMs: delayMs
    .default(25_000)
    .describe('After SIGTERM, how long to finish jobs before handing them back'),
  healthPort: portNumber.optional().describe('Answer /healthz and /readyz on this port'),
  host: host.describe('The address for --health-port'),
  logLevel,
});

function probe(url: string | undefined, isReady: boolean): [code: number, status: string] {
  if (url !== '/healthz' && url !== '/readyz') return [404, 'not-found'];
  return url === '/healthz' || isReady ? [200, 'ok'] : [503, 'unavailable'];
}

/** Gives the address. */
async function serveProbes(port: number, host: string, isReady: () => boolean): Promise<unknown> {
  const server = createServer(({ url }, response) => {
    const [code, status] = probe(url, isReady());
    response.writeHead(code, { 'content-type': 'application/json' }).end(JSON.stringify({ status }));
  });
  try {
    await once(server.listen(port, host).unref(), 'listening');
  } catch (error) {
    throw cannotListen(host, port, error);
  }
  return server.address();
}

function nextSignal(): Promise<unknown> {
  return Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
}

export const worker: Command = {
  usage: 'worker --redis-url URL [flags]',
  summary:
    'Run the jobs that servers keep in Redis. Each flag is also a variable: FACETRY_REDIS_URL for --redis-url, and so on.',
  flags,

  async run(args) {
    const { flags: settings } = parseFlags(flags, args, process.env);
    const log = pino({ level: settings.logLevel }, pino.destination({ sync: true }));
    let isReady = (): boolean => false;
    const probes =
      settings.healthPort === undefined
        ? undefined
        : await serveProbes(settings.healthPort, settings.host, () => isReady());
    const service = new Service(settings.workers);
    const [{ JobWorker }] = await Promise.all([import('../jobs/redis/worker.js'), service.pool.ready()]);
    const stopAsked = nextSignal();
    const jobs = new JobWorker(settings, service, log);
    isReady = () => jobs.isReady;
    log.info({ workers: settings.workers, probes }, 'worker started');

    await stopAsked;
    log.info({}, 'worker stopping');
    if (!(await jobs.close(settings.drainMs, nextSignal())))
      log.warn({}, 'Redis did not answer; any jobs held here are tried again once their locks lapse');
    // BullMQ may still be waiting for a Redis that is away.
    process.exit();
  },
};
