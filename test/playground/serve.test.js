import Fastify from 'fastify';
import { afterAll, expect, test } from 'vitest';
import { addPlayground } from '../../dist/http/playground.js';

const app = Fastify();
await app.register(addPlayground, { prefix: '/geo' });
app.get('/other', async () => 'other');
afterAll(() => app.close());

test('under a prefix, the page and all that it links to are found by relative URLs', async () => {
  const home = new URL((await app.inject('/geo')).headers.location, 'http://localhost/geo');
  const { body } = await app.inject(home.pathname);
  const links = [...body.matchAll(/(?:src|href)="(.*?)"/g)].map(([, link]) => new URL(link, home).pathname);
  const files = links.filter((path) => path !== '/geo/docs');
  expect(files).toContain('/geo/playground/main.js');
  for (const path of files) expect((await app.inject(path)).statusCode, path).toBe(200);
  expect((await app.inject('/geo/playground/missing.js')).statusCode).toBe(404);
});

test('the policy allows nothing inline or foreign, and binds no other route', async () => {
  const policy = (await app.inject('/geo/')).headers['content-security-policy'];
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toMatch(/unsafe|\*|:/);
  expect((await app.inject('/other')).headers['content-security-policy']).toBeUndefined();
});

test('the notices credit all that is bundled', async () => {
  const { body } = await app.inject('/geo/playground/notices.txt');
  for (const credit of ['three.js authors', 'Natural Earth', 'Michael Bostock'])
    expect(body).toContain(credit);
});
