import Fastify from 'fastify';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { facetry } from '../../dist/http/plugin.js';

const host = Fastify();
let url;
const post = (path, body, type = 'application/json') =>
  fetch(url + path, { method: 'POST', body, headers: { 'content-type': type } });

beforeAll(async () => {
  host.addHook('preHandler', async (request, reply) => {
    if (request.url.includes('forbidden')) await reply.code(403).send('no');
  });
  host.post('/before', async (request) => request.body);
  await host.register(facetry, {
    prefix: '/geometry',
    workers: 1,
    maxBodyBytes: 100,
    probes: true,
    corsOrigin: '*',
  });
  host.post('/after', async (request) => request.body);
  url = await host.listen({ port: 0, host: '127.0.0.1' });
});
afterAll(() => host.close());

test('the routes answer under the prefix, by the settings given', async () => {
  for (const type of ['application/json', 'what;;'])
    expect(await (await post('/geometry/v1/hull', '[[0,0],[2,0],[0,2]]', type)).json()).toMatchObject({
      area: 2,
    });
  expect(await (await post('/geometry/v1/hull', ' '.repeat(101))).json()).toMatchObject({
    code: 'body-too-large',
  });
  expect((await (await fetch(`${url}/geometry/openapi.json`)).json()).servers).toEqual([
    { url: '/geometry' },
  ]);
});

test("the host's routes parse bodies and report errors as before, and its hooks still guard ours", async () => {
  for (const path of ['/before', '/after']) {
    expect(await (await post(path, '{"a":1}')).json()).toEqual({ a: 1 });
    expect(await (await post(path, '{')).json()).toMatchObject({ code: 'FST_ERR_CTP_INVALID_JSON_BODY' });
    expect((await post(path, 'x', 'image/png')).status).toBe(415);
  }
  expect(await (await post('/nowhere', '{}')).json()).toMatchObject({ error: 'Not Found' });
  expect((await post('/geometry/v1/hull?forbidden', '[[0,0]]')).status).toBe(403);
});

test("preflights are answered for our routes and not for the host's", async () => {
  const preflight = async (path) => (await fetch(url + path, { method: 'OPTIONS' })).status;
  expect([
    await preflight('/geometry/v1/hull'),
    await preflight('/geometry/own'),
    await preflight('/after'),
  ]).toEqual([204, 404, 404]);
});

test('a host can test its app with inject', async () => {
  const response = await host.inject({
    method: 'POST',
    url: '/geometry/v1/hull',
    payload: '[[0,0],[2,0],[0,2]]',
  });
  expect(response.json().area).toBe(2);
});
