/** The API as a Fastify plugin. It is encapsulated: its parser, hooks and error handler touch no route of the host's. */
import type { FastifyInstance, RegisterOptions } from 'fastify';
import { Service } from '../operations/service.js';
import { openApiDocument } from './openapi.js';
import { addOperationRoutes } from './operation-routes.js';
import { sendProblem } from './problems.js';
import { leaveBodiesUnread } from './read-body.js';
import { addSampleRoute } from './sample-route.js';
import { type Settings, settingsSchema } from './settings.js';

/** The settings of `facetry serve`, less those that belong to the host's server. */
export interface FacetryOptions extends Partial<Omit<Settings, 'port' | 'host' | 'logLevel'>> {
  /** Whether to add `/healthz`, `/readyz`, `/metrics` and `/openapi.json`, which a host may have already. */
  probes?: boolean;
}

/** Adds the `/v1` routes, with workers of their own that stop when the app closes. */
export async function facetry(
  app: FastifyInstance,
  options: FacetryOptions & RegisterOptions,
): Promise<void> {
  const settings = settingsSchema.parse({ ...options, logLevel: undefined });
  const service = new Service(settings.workers);
  app.addHook('onClose', () => service.pool.close());
  app.setErrorHandler(sendProblem);
  leaveBodiesUnread(app);

  if (options.probes) {
    const document = { ...openApiDocument(), ...(app.prefix && { servers: [{ url: app.prefix }] }) };
    app.get('/openapi.json', async () => document);
    app.get('/healthz', async () => ({ status: 'ok' }));
    app.get('/readyz', async () => ({ status: 'ok' }));
  }
  addOperationRoutes(app, service, settings);
  addSampleRoute(app, service, settings);

  // No route answers before the workers do, which is what /readyz promises.
  await service.pool.ready();
}
