import type { FastifyInstance } from 'fastify';
import { now } from '../base/clock.js';
import type { Service } from '../operations/service.js';
import { inWorkspace, queryOf, sendAnswer, whenClientLeaves } from './operation-routes.js';
import type { Settings } from './settings.js';

export function addSampleRoute(app: FastifyInstance, service: Service, settings: Settings): void {
  app.get<{ Params: { shape: string } }>('/v1/samples/:shape', async (request, reply) => {
    const answer = await inWorkspace(service, reply, (workspace) =>
      service.sample(
        {
          shape: request.params.shape,
          query: queryOf(request),
          accept: request.headers.accept ?? '',
          receivedAt: now(),
          timeoutMs: settings.timeoutMs,
          maxBytes: settings.maxBodyBytes,
        },
        workspace,
        whenClientLeaves(reply),
      ),
    );
    return sendAnswer(reply, answer);
  });
}
