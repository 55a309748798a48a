import type { FastifyInstance, FastifyRequest } from 'fastify';
import { now } from '../base/clock.js';
import type { Jobs } from '../jobs/jobs.js';
import { OPERATIONS } from '../operations/catalogue.js';
import type { Answer } from '../operations/pipeline.js';
import type { Service } from '../operations/service.js';
import type { Workspace } from '../parallel/workspace.js';
import type { Size } from './admission.js';
import { type Exchange, exchangeOf } from './exchange.js';
import { acceptJob, prefersAsync } from './job-routes.js';
import { declaredBytes, readBody, sizeOf } from './read-body.js';
import { sendAnswer } from './send-answer.js';
import type { Settings } from './settings.js';

export function queryOf(request: FastifyRequest): string {
  const mark = request.url.indexOf('?');
  return mark < 0 ? '' : request.url.slice(mark + 1);
}

/** Admits a request, runs `work` in a workspace, and sends its answer. The workspace lasts until that has gone. */
export async function respond(
  service: Service,
  exchange: Exchange,
  size: Size,
  work: (workspace: Workspace) => Promise<Answer>,
): Promise<void> {
  const workspace = service.pool.workspace();
  try {
    exchange.admit(size);
    sendAnswer(exchange.reply, await work(workspace));
    if (workspace.inUse) exchange.onEnd(() => workspace.release());
  } catch (error) {
    workspace.release();
    exchange.reply.send(error);
  }
}

/** A POST route for each operation. Bodies go to workers as bytes and come back as bytes. */
export function addOperationRoutes(
  app: FastifyInstance,
  service: Service,
  jobs: Jobs,
  settings: Settings,
): void {
  const { maxBodyBytes, maxResults, timeoutMs } = settings;
  for (const { name, path } of OPERATIONS) {
    app.post(path, (request) => {
      const exchange = exchangeOf(request);
      const { headers } = request.raw;
      void respond(service, exchange, sizeOf(request.raw), async (workspace) => {
        const later = prefersAsync(request);
        if (later) await jobs.checkRoom(declaredBytes(request.raw));
        const asked = {
          operation: name,
          body: await readBody(exchange, maxBodyBytes, workspace),
          query: queryOf(request),
          contentType: headers['content-type'] ?? '',
          accept: headers.accept ?? '',
          receivedAt: now(),
          timeoutMs,
          maxResults,
          maxBodyBytes,
        };
        return later
          ? acceptJob(exchange.reply, jobs, asked)
          : service.answer(asked, workspace, exchange.onStop, exchange.joinLarge);
      });
    });
  }
}
