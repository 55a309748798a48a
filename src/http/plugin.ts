/** The API as a Fastify plugin. It is encapsulated: its parser, hooks and error handler touch no route of the host's. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance, RegisterOptions } from 'fastify';
import { openJobs } from '../jobs/open.js';
import { Service } from '../operations/service.js';
import { controlAccess } from './access.js';
import { Admission, shuttingDown } from './admission.js';
import { Traffic } from './exchange.js';
import { addJobRoutes } from './job-routes.js';
import { Metrics } from './metrics.js';
import { openApiDocument } from './openapi.js';
import { addOperationRoutes } from './operation-routes.js';
import { sendProblem } from './problems.js';
import { leaveBodiesUnread } from './read-body.js';
import { addSampleRoute } from './sample-route.js';
import { type Settings, settingsSchema } from './settings.js';

/** The settings of `facetry serve`, less those that belong to the host's server. */
export interface FacetryOptions extends Partial<Omit<Settings, 'port' | 'host' | 'logLevel' | 'trustProxy'>> {
  /** Whether to add `/healthz`, `/readyz`, `/metrics` and `/openapi.json`, which a host may have already. */
  probes?: boolean;
}

function addProbes(app: FastifyInstance, { registry }: Metrics, isStopping: () => boolean): void {
  const document = { ...openApiDocument(), ...(app.prefix && { servers: [{ url: app.prefix }] }) };
  app.get('/openapi.json', async () => document);
  app.get('/healthz', async () => ({ status: 'ok' }));
  app.get('/readyz', async () => {
    if (isStopping()) throw shuttingDown();
    return { status: 'ok' };
  });
  app.get('/metrics', (_, reply) => {
    reply.type(registry.contentType);
    return registry.metrics();
  });
}

/** Adds the `/v1` routes, with workers of their own. Closing the app lets running requests finish, then stops the workers. */
export async function facetry(
  app: FastifyInstance,
  options: FacetryOptions & RegisterOptions,
): Promise<void> {
  const settings = settingsSchema.parse({ ...options, logLevel: undefined });
  const service = new Service(settings.workers);
  app.addHook('onClose', () => service.pool.close());
  const jobs = await openJobs(settings, service, app.log);
  // These hooks run last to first.
  app.addHook('onClose', () => jobs.close());
  const admission = new Admission(settings);
  const metrics = new Metrics(service, jobs, admission);
  let stopping = false;
  app.setErrorHandler(sendProblem);
  if (options.probes) addProbes(app, metrics, () => stopping);

  await app.register(async (api) => {
    const traffic = new Traffic(api, admission, settings.idleTimeoutMs, (exchange) =>
      metrics.record(exchange),
    );
    // The server still listens meanwhile, so that probes are answered.
    api.addHook('preClose', async () => {
      stopping = true;
      if (api.server.listening) await sleep(settings.shutdownDelayMs);
      admission.closed = true;
      await traffic.finish();
    });
    await controlAccess(api, settings);
    leaveBodiesUnread(api);
    addOperationRoutes(api, service, jobs, settings);
    addJobRoutes(api, jobs);
    addSampleRoute(api, service, settings);
  });

  // No route answers before the workers do, which is what /readyz promises.
  await service.pool.ready();
}
