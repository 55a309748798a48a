/** Serves the playground, which scripts/build-playground.js bundles. It reaches the service only over the public API. */
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { pathOf } from './request-log.js';

const FOLDER = new URL('../playground/', import.meta.url);
const PAGE = new URL('index.html', FOLDER);

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
};

export async function addPlayground(app: FastifyInstance): Promise<void> {
  const page = existsSync(PAGE) ? readFileSync(PAGE) : null;
  await app.register(async (scope) => {
    scope.addHook('onRequest', (_, reply, done) => {
      reply.headers(HEADERS);
      done();
    });
    scope.get('/', (request, reply) => {
      // The page's URLs are relative, so under a prefix its own must end in a slash.
      const last = pathOf(request).split('/').at(-1);
      if (last) return reply.redirect(`./${last}/`);
      if (!page) return reply.redirect('docs');
      return reply.type('text/html; charset=utf-8').header('cache-control', 'no-cache').send(page);
    });
    if (!page) return;
    await scope.register(fastifyStatic, {
      root: fileURLToPath(FOLDER),
      prefix: '/playground/',
      wildcard: false,
      index: false,
      globIgnore: ['index.html'],
      decorateReply: false,
    });
  });
}
