import { readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { OPERATIONS } from '../../dist/operations/catalogue.js';
import { useServer } from '../support/server.js';

const server = useServer();
const stored = JSON.parse(readFileSync(new URL('../../openapi/openapi.json', import.meta.url)));

/** The document lets results gain fields. Here, one that it does not describe is a fault. */
const closed = JSON.parse(JSON.stringify(stored), (_, value) =>
  value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value,
);
const ajv = new Ajv({ strict: false, validateFormats: false });

function expectConforms(path, verb, { status, headers, body }) {
  const { responses } = closed.paths[path][verb];
  const { schema } = (responses[status] ?? responses[`${String(status)[0]}XX`]).content[
    headers.get('content-type').split(';')[0]
  ];
  const validate = ajv.compile({ ...schema, components: closed.components });
  expect(validate(body) ? [] : validate.errors).toEqual([]);
}

test('the stored document is valid OpenAPI 3.1, and current (npm run openapi)', async () => {
  expect(await new Validator().validate(structuredClone(stored))).toEqual({ valid: true });
  expect((await server.request('/openapi.json')).body).toEqual(stored);
});

test.each(OPERATIONS.map((operation) => [operation.path, operation]))(
  '%s answers its example, as documented',
  async (path, { example, options }) => {
    const plain = await server.post(path, example.request);
    const { timing: _timing, ...answer } = plain.body;
    expect(answer).toEqual(example.response);
    const include = options.shape.include.unwrap().element.options;
    const full = await server.post(`${path}?include=${include}`, example.request);
    expect(full.status).toBe(200);
    const formatted = await server.post(`${path}?include=${include}&format=geojson`, example.request);
    for (const response of [plain, full, formatted, await server.post(path, '{')])
      expectConforms(path, 'post', response);
  },
);

test.each([
  [
    [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
  ],
  [
    [
      [0, 0, 0],
      [1e200, 0, 0],
      [0, 1e200, 1],
    ],
  ],
  [[[1, 2, 3]]],
])('the hull of %j matches its schema', async (points) => {
  expectConforms(
    '/v1/hull',
    'post',
    await server.post('/v1/hull?include=neighbors,simplices,lattice,box', points),
  );
});

test('the GET routes match their schemas', async () => {
  for (const path of ['/healthz', '/readyz']) expectConforms(path, 'get', await server.request(path));
  for (const shape of ['ball', 'none'])
    expectConforms('/v1/samples/{shape}', 'get', await server.request(`/v1/samples/${shape}`));
});

test('/docs needs nothing from elsewhere', async () => {
  const { body } = await server.request('/docs');
  const links = [...body.matchAll(/(?:src|href)="([^"]+)"/g)].map(
    ([, link]) => new URL(link, `${server.url}/docs`),
  );
  expect(links.length).toBeGreaterThan(2);
  for (const link of links) {
    expect(link.origin).toBe(server.url);
    expect((await server.request(link.pathname)).status).toBe(200);
  }
});
