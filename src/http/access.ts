/** Who may call the API, how often, and from which pages. Each is off until it is set, and then runs before a body is read. */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Problem } from '../base/problem.js';
import { listOf, type Settings } from './settings.js';

const WINDOW_MS = 60_000;
const BEARER = /^bearer +(\S+)$/i;

/** The position of a request's key among the server's, or -1. */
type KeyFinder = (request: FastifyRequest) => number;

function digest(key: string): Buffer {
  return createHash('sha256').update(key).digest();
}

/** Digests are of one length and all are compared, so the time taken tells nothing of any key. */
function keyFinder(keys: string[]): KeyFinder {
  const digests = keys.map(digest);
  return ({ headers }) => {
    const given = digest(BEARER.exec(headers.authorization ?? '')?.[1] ?? '');
    return digests.map((known) => timingSafeEqual(known, given)).indexOf(true);
  };
}

async function allowOrigins(scope: FastifyInstance, origins: string[]): Promise<void> {
  // The library would answer OPTIONS for every path, a host's own too.
  scope.addHook('onRoute', (route) => {
    if (route.method === 'OPTIONS') route.url = `${scope.prefix}/v1/*`;
  });
  await scope.register(import('@fastify/cors'), {
    origin: origins.includes('*') ? '*' : origins,
    methods: ['GET', 'HEAD', 'POST', 'DELETE'],
    allowedHeaders: ['Accept', 'Authorization', 'Content-Type', 'Content-Encoding', 'Prefer', 'X-Request-Id'],
    exposedHeaders: [
      ...['Server-Timing', 'Facetry-Warnings', 'Location', 'Preference-Applied', 'Retry-After'],
      ...['RateLimit-Limit', 'RateLimit-Remaining', 'RateLimit-Reset'],
    ],
    maxAge: 7200,
    strictPreflight: false,
  });
}

/** Counts by key, and by address where a request has no good key. */
async function limitRate(scope: FastifyInstance, max: number, findKey: KeyFinder): Promise<void> {
  await scope.register(import('@fastify/rate-limit'), { global: false });
  const byAddress = scope.createRateLimit({ max, timeWindow: WINDOW_MS });
  const byKey = scope.createRateLimit({
    max,
    timeWindow: WINDOW_MS,
    keyGenerator: (request) => `key ${findKey(request)}`,
  });
  scope.addHook('onRequest', async (request, reply) => {
    const count = await (findKey(request) < 0 ? byAddress : byKey)(request);
    if (count.isAllowed) return;
    const seconds = Math.max(1, count.ttlInSeconds);
    reply.headers({
      'ratelimit-limit': max,
      'ratelimit-remaining': count.remaining,
      'ratelimit-reset': seconds,
    });
    if (!count.isExceeded) return;
    reply.header('retry-after', seconds);
    throw new Problem('rate-limited', `The limit is ${max} requests a minute. Try again in ${seconds} s.`);
  });
}

function requireKey(scope: FastifyInstance, findKey: KeyFinder): void {
  scope.addHook('onRequest', (request, reply, done) => {
    if (findKey(request) >= 0) return done();
    reply.header('www-authenticate', 'Bearer');
    const fault = request.headers.authorization ? 'does not know that key' : 'needs a key';
    done(new Problem('unauthorized', `This server ${fault}. Send the header "Authorization: Bearer KEY".`));
  });
}

/** In this order, a preflight needs no key, a page can read a refusal, and wrong keys count toward the limit. */
export async function controlAccess(
  scope: FastifyInstance,
  { apiKey, rateLimit, corsOrigin }: Settings,
): Promise<void> {
  const findKey = apiKey ? keyFinder(listOf(apiKey)) : () => -1;
  if (corsOrigin) await allowOrigins(scope, listOf(corsOrigin));
  if (rateLimit) await limitRate(scope, rateLimit, findKey);
  if (apiKey) requireKey(scope, findKey);
}
