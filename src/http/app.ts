import { randomUUID } from 'node:crypto';
import swagger, { type StaticDocumentSpec } from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import Fastify, {
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  LogController,
} from 'fastify';
import pino from 'pino';
import { Problem, quote } from '../base/problem.js';
import { openApiDocument } from './openapi.js';
import { addPlayground } from './playground.js';
import { facetry } from './plugin.js';
import { sendProblem } from './problems.js';
import type { Settings } from './settings.js';

function pathOf(request: FastifyRequest): string {
  return request.url.split('?', 1)[0];
}

function refuseUnknownRoute(request: FastifyRequest, reply: FastifyReply): never {
  const url = pathOf(request);
  const allowed = (['GET', 'HEAD', 'POST', 'DELETE'] as const)
    .filter((method) => request.server.findRoute({ method, url }))
    .join(', ');
  if (!allowed) throw new Problem('not-found', `There is no route ${quote(url)}. /docs lists the routes.`);
  reply.header('allow', allowed);
  throw new Problem('method-not-allowed', `${quote(url)} takes ${allowed}, not ${request.method}.`);
}

/** Builds the service with its workers started. The caller listens, and closing the app stops the workers. */
export async function buildApp(settings: Settings): Promise<FastifyInstance> {
  const logger: FastifyBaseLogger = pino(
    { level: settings.logLevel },
    pino.destination({ sync: false, minLength: 8192, periodicFlush: 200 }),
  );
  const app = Fastify({
    loggerInstance: logger,
    logController: new LogController({ disableRequestLogging: true }),
    // A child logger for each request costs more than a small hull. Log lines name their request themselves.
    childLoggerFactory: (parent) => parent,
    genReqId: () => randomUUID(),
    frameworkErrors: sendProblem,
    // Workers can be slow to start on a busy machine.
    pluginTimeout: 0,
  });
  // The query string is left out, since it can hold coordinates.
  app.addHook('onResponse', (request, reply, done) => {
    const ms = Math.round(reply.elapsedTime);
    request.log.info(
      { reqId: request.id, method: request.method, path: pathOf(request), status: reply.statusCode, ms },
      'request',
    );
    done();
  });
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(refuseUnknownRoute);
  app.removeAllContentTypeParsers();

  const document = openApiDocument();
  await app.register(swagger, {
    mode: 'static',
    specification: { document } as unknown as StaticDocumentSpec,
  });
  await app.register(swaggerUi, { routePrefix: '/docs', theme: { title: 'Facetry' } });
  await addPlayground(app);
  await app.register(facetry, { ...settings, probes: true });
  return app;
}
