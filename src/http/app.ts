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
import { acceptFirst } from './accept-first.js';
import { openApiDocument } from './openapi.js';
import { addPlayground } from './playground.js';
import { facetry } from './plugin.js';
import { refuseConnection, sendProblem } from './problems.js';
import { deferContinue } from './read-body.js';
import { logWhenDone, pathOf, requestId } from './request-log.js';
import type { Settings } from './settings.js';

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
  const logger = pino(
    { level: settings.logLevel },
    pino.destination({ sync: false, minLength: 8192, periodicFlush: 200 }),
  );
  const app = Fastify({
    loggerInstance: logger as FastifyBaseLogger,
    logController: new LogController({ disableRequestLogging: true }),
    // A child logger for each request costs more than a small hull. Log lines name their request themselves.
    childLoggerFactory: (parent) => parent,
    genReqId: requestId,
    frameworkErrors(error, request, reply) {
      logWhenDone(request, reply);
      sendProblem(error, request, reply);
    },
    clientErrorHandler: refuseConnection,
    trustProxy: (_, hop) => hop < settings.trustProxy,
    http: {
      headersTimeout: settings.idleTimeoutMs,
      requestTimeout: 0,
      connectionsCheckingInterval: Math.ceil(settings.idleTimeoutMs / 4),
    },
    // The plugin refuses new work and waits for the rest, however long. What is still connected after that is idle.
    return503OnClosing: false,
    forceCloseConnections: true,
    pluginTimeout: 0,
  });
  deferContinue(app.server);
  if (logger.isLevelEnabled('info')) {
    app.addHook('onRequest', (request, reply, done) => {
      logWhenDone(request, reply);
      done();
    });
  }
  acceptFirst(app);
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
