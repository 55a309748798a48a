import { expect, test } from 'vitest';
import { settingsSchema } from '../../dist/http/settings.js';
import { eventually, useProcess } from '../support/server.js';
import { head, open, padded, TRIANGLE } from './connection.js';

const PAGE = 'https://maps.example';
const server = useProcess(
  `--workers 1 --api-key first-secret,second-secret,third-secret --rate-limit 8 --cors-origin ${PAGE},http://localhost:5173 --trust-proxy 1`,
);
const key = (name) => ({ authorization: `Bearer ${name}-secret` });
const from = (address) => ({ 'x-forwarded-for': address });

test('every /v1 route needs a key, and is refused before its body is read', async () => {
  for (const authorization of [
    '',
    'Bearer',
    'Bearer first-secre',
    'Bearer first-secret,second-secret',
    'first-secret',
  ]) {
    const { body, headers } = await server.post('/v1/hull', TRIANGLE, { authorization });
    expect([body.code, headers.get('www-authenticate')]).toEqual(['unauthorized', 'Bearer']);
  }
  const { paths } = (await server.request('/openapi.json')).body;
  for (const [i, [path, verbs]] of Object.entries(paths).entries()) {
    for (const method of Object.keys(verbs)) {
      const { status } = await server.request(path.replace(/{.*}/, 'x'), {
        method,
        headers: from(`192.0.2.${i}`),
      });
      expect([path, status]).toEqual([path, path.startsWith('/v1') ? 401 : 200]);
    }
  }
  await open(server, head('POST /v1/hull', { 'content-length': 1e6, expect: '100-continue' })).gets(
    /^HTTP\/1.1 401/,
  );
  expect((await server.ok('/v1/hull', TRIANGLE, { authorization: 'bearer first-secret' })).area).toBe(2);
});

test('the rate is limited for each key, and for each address without one, but not for probes', async () => {
  const exhaust = async (headers) => {
    const statuses = [];
    for (let i = 0; i < 9; i++) statuses.push((await server.post('/v1/hull', TRIANGLE, headers(i))).status);
    return statuses;
  };
  expect(await exhaust((i) => ({ ...key('second'), ...from(`198.51.100.${i}`) }))).toEqual([
    ...Array(8).fill(200),
    429,
  ]);
  // Only the last hop is trusted, so a client cannot name its own address.
  expect(await exhaust((i) => from(`10.0.0.${i}, 203.0.113.1`))).toEqual([...Array(8).fill(401), 429]);
  const { body, headers } = await server.post('/v1/hull', padded(1e6), key('second'));
  expect([body.code, headers.get('ratelimit-remaining')]).toEqual(['rate-limited', '0']);
  expect(Number(headers.get('retry-after'))).toBeGreaterThan(1);
  expect((await server.post('/v1/hull', TRIANGLE, key('third'))).headers.get('ratelimit-remaining')).toBe(
    '7',
  );
  await server.reaches('refusals_total{code="rate-limited"}', 3);
  expect((await server.request('/healthz', { headers: key('second') })).status).toBe(200);
});

test('pages of the listed origins may call, and can read refusals and timing', async () => {
  const preflight = await server.request('/v1/jobs/x', {
    method: 'OPTIONS',
    headers: { origin: PAGE, 'access-control-request-method': 'DELETE' },
  });
  expect(preflight.status).toBe(204);
  expect(Object.fromEntries(preflight.headers)).toMatchObject({
    'access-control-allow-origin': PAGE,
    'access-control-allow-methods': expect.stringContaining('DELETE'),
    'access-control-allow-headers': expect.stringMatching(/Authorization.*Prefer/),
  });
  const refused = await server.post('/v1/hull', TRIANGLE, { origin: PAGE });
  expect(refused.headers.get('access-control-allow-origin')).toBe(PAGE);
  const { headers } = await server.request('/v1/samples/cube', {
    headers: { origin: PAGE, ...key('first') },
  });
  expect(headers.get('access-control-expose-headers')).toContain('Server-Timing');
  expect(headers.get('vary')).toBe('Origin, accept-encoding');
  const other = await server.post('/v1/hull', TRIANGLE, { origin: `${PAGE}.other`, ...key('first') });
  expect(other.headers.has('access-control-allow-origin')).toBe(false);
});

test('no key reaches the log or the metrics', async () => {
  await server.post('/v1/hull?key=first-secret', TRIANGLE, { ...key('first'), 'x-request-id': 'keyed' });
  await eventually(() => server.log.some(({ reqId }) => reqId === 'keyed')).toBe(true);
  expect(JSON.stringify(server.log) + (await server.request('/metrics')).body).not.toContain('secre');
});

test.each([
  { apiKey: '' },
  { apiKey: 'a,' },
  { apiKey: 'a b' },
  { corsOrigin: `${PAGE}/` },
  { corsOrigin: 'maps.example' },
])('%j could never match as meant, and is refused', (settings) =>
  expect(settingsSchema.safeParse(settings).success).toBe(false),
);
