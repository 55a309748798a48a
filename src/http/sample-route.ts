import type { FastifyInstance } from 'fastify';
import { now } from '../base/clock.js';
import type { Service } from '../operations/service.js';
import { exchangeOf } from './exchange.js';
import { queryOf, respond } from './operation-routes.js';
import type { Settings } from './settings.js';

export function addSampleRoute(app: FastifyInstance, service: Service, settings: Settings): void {
  app.get<{ Params: { shape: string } }>('/v1/samples/:shape', (request) => {
    const exchange = exchangeOf(request);
    const asked = {
      shape: request.params.shape,
      query: queryOf(request),
      accept: request.headers.accept ?? '',
      receivedAt: now(),
      timeoutMs: settings.timeoutMs,
      maxBytes: settings.maxBodyBytes,
    };
    void respond(service, exchange, 'large', (workspace) =>
      service.sample(asked, workspace, exchange.onStop),
    );
  });
}
