import { setFlagsFromString } from 'node:v8';
import type { FastifyInstance } from 'fastify';
import { buildApp } from '../http/app.js';
import { type Settings, settingsSchema } from '../http/settings.js';
import { type Command, parseFlags } from './flags.js';
import { cannotListen } from './system-error.js';

/** Tunes this process for serving, and listens. `facetry load` starts its server here too, so that it measures the same one. */
export async function startServer(settings: Settings): Promise<FastifyInstance> {
  // V8 takes a burst of requests for long-lived objects, and from then on every request outlives minor collections.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // So little survives a minor collection that waking helper threads for it costs more than they save.
  setFlagsFromString('--no-parallel-scavenge');
  // A small heap may otherwise grow by only 8 MiB, and spent buffers count, so uploads set off a full collection a second.
  setFlagsFromString('--heap-growing-percent=200');
  const app = await buildApp(settings);
  try {
    await app.listen({ port: settings.port, host: settings.host, backlog: 4096 });
  } catch (error) {
    await app.close();
    throw cannotListen(settings.host, settings.port, error);
  }
  return app;
}

export const serve: Command = {
  usage: 'serve [flags]',
  summary: 'Run the HTTP service. Each flag is also a variable: FACETRY_PORT for --port, and so on.',
  flags: settingsSchema,

  async run(args) {
    const environment = { ...process.env, FACETRY_PORT: process.env.FACETRY_PORT || process.env.PORT };
    const { flags: settings } = parseFlags(settingsSchema, args, environment);
    const app = await startServer(settings);
    // With no listener left, a second signal ends the process at once.
    const stop = (signal: string): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      app.log.info({ signal }, 'stopping');
      void app.close();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  },
};
