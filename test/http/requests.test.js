import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { answerOf, useServer } from '../support/server.js';

const server = useServer({ maxBodyBytes: 2 ** 22 });
const square = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
const text = JSON.stringify(square);
const rows = (count) => Array.from({ length: count }, (_, i) => [Math.sin(i) * 1e3, Math.cos(3 * i) / 7]);

describe('bodies', () => {
  test.each([
    ['an object', '', `{"points":${text}}`, {}],
    [
      'options first',
      '',
      `{ "method" : "lattice" ,\r\n "points" : ${JSON.stringify(square, null, 2)} , "tolerance": null }\n`,
      {},
    ],
    ['a bare array', '', text, {}],
    ["curl's content type", '', text, { 'content-type': 'application/x-www-form-urlencoded' }],
    ['a malformed content type', '', text, { 'content-type': 'what;;' }],
    ['JSON called binary', '?dimension=2', text, { 'content-type': 'application/octet-stream' }],
    ['a byte-order mark', '', `\ufeff${text}`, {}],
    ['gzip', '', gzipSync(text), { 'content-encoding': 'gzip' }],
    [
      'float64',
      '?dimension=2',
      Float64Array.from(square.flat()),
      { 'content-type': 'application/octet-stream' },
    ],
    ['extra coordinates', '?dimension=2', '[[0,0,5],[1,0],[1,1,"x"],[0,1,2,3]]', {}],
    ['GeoJSON as points', '', `{"points":{"coordinates":${text},"type":"LineString"}}`, {}],
    ['one option given both ways', '?method=grid', `{"points":${text},"method":"grid"}`, {}],
  ])('%s', async (_, query, body, headers) => {
    expect(await server.ok(`/v1/hull${query}`, body, headers)).toMatchObject({
      coordinates: square,
      area: 1,
    });
  });

  test('a body read by all workers gives the points that JSON.parse does, however it is spaced', async () => {
    const points = rows(30_000);
    const expected = answerOf(await server.ok('/v1/hull?dimension=2', Float64Array.from(points.flat())));
    for (const indent of [0, 3]) {
      const result = await server.ok('/v1/hull', JSON.stringify({ points, method: 'auto' }, null, indent));
      expect(result.timing.phases[0].tasks).toBeGreaterThan(4);
      expect(answerOf(result)).toEqual(expected);
    }
  });

  test('invalid=skip keeps indices', async () => {
    const result = await server.ok(
      '/v1/hull?invalid=skip',
      '[[1],[0,0],null,[NaN,1],[1,0],[1e999,0],[null,2],[0,1]]',
    );
    expect(result).toMatchObject({
      pointCount: 8,
      vertices: [1, 4, 7],
      warnings: [{ code: 'points-skipped' }],
    });
  });

  test('GeoJSON positions are indexed as they come, and a null geometry keeps its place', async () => {
    const features = [
      null,
      { type: 'Polygon', coordinates: [[...square, [0, 0]]] },
      { type: 'Point', coordinates: [2, 2, 9] },
    ];
    const body = {
      type: 'FeatureCollection',
      features: features.map((geometry) => ({ type: 'Feature', geometry, properties: null })),
    };
    expect(await server.ok('/v1/hull?format=json', body)).toMatchObject({
      pointCount: 7,
      vertices: [1, 2, 6, 4],
      warnings: [{ code: 'points-skipped' }],
    });
  });
});

describe('problems', () => {
  const many = JSON.stringify(rows(30_000)).slice(0, -1);
  const cube4 = '[[0,0,0,0]]';
  // biome-ignore format: a case a line
  test.each([
    ['', '', 400, 'invalid-input', 'empty'],
    ['', '[]', 400, 'invalid-input', 'no points'],
    ['', '{}', 400, 'invalid-input', 'needs "points"', '/points'],
    ['', '{"points":[[0,0],[1,"a"]]}', 400, 'invalid-input', 'finite number', '/points/1/1'],
    ['', '{"points":[[0,0],[1,1e999]]}', 400, 'invalid-input', 'too large', '/points/1/1'],
    ['', '{"points":[[0,0],[1]]}', 400, 'invalid-input', '1 of 2', '/points/1'],
    ['', '{"points":[[0,0],[1,2,3]]}', 400, 'invalid-input', '3 coordinates', '/points/1'],
    ['', '{"points":[[1]]}', 400, 'invalid-input', '2 to 16', '/points/0'],
    ['', `[[${Array(17).fill(1)}]]`, 400, 'invalid-input', '2 to 16', '/0'],
    ['', `{"points":${many},[1,null]]}`, 400, 'invalid-input', 'finite number', '/points/30000/1'],
    ['', many, 400, 'invalid-input', 'broken at byte', '/29999'],
    ['', `${many},]`, 400, 'invalid-input', 'broken at byte', '/30000'],
    ['', `${many}]]`, 400, 'invalid-input', 'nothing more'],
    ['', `{"points":${text},"points":${text}}`, 400, 'invalid-input', 'twice', '/points'],
    ['', `{"points":${text},"include":${'['.repeat(70)}${']'.repeat(70)}}`, 400, 'invalid-input', '64 deep', expect.any(String)],
    ['', '{"type":"Feature","geometry":{"type":"Circle"}}', 400, 'invalid-input', '"Circle"', '/geometry/type'],
    ['?dimension=2', Float64Array.of(1, 2, 3), 400, 'invalid-input', '24 bytes'],
    ['?dimension=2', Float64Array.of(1, 2, 3, NaN), 400, 'invalid-input', 'Point 1', '/points/1/1'],
    ['?methd=grid', text, 400, 'invalid-option', 'Did you mean "method"', '/methd'],
    ['', `{"point":${text}}`, 400, 'invalid-option', 'Did you mean "points"', '/point'],
    ['', `{"points":${text},"__proto__":1}`, 400, 'invalid-option', 'no option', '/__proto__'],
    ['?method=quick', text, 400, 'invalid-option', '"lattice"', '/method'],
    ['?method=grid', `{"points":${text},"method":"lattice"}`, 400, 'invalid-option', 'twice', '/method'],
    ['?partitions=4', text, 400, 'invalid-option', 'method=partition', '/partitions'],
    ['?method=partition&partitions=4097', text, 400, 'invalid-option', '4096', '/partitions'],
    ['?method=divide-conquer', text, 400, 'invalid-option', '3-D', '/method'],
    ['?tolerance=1', cube4, 400, 'invalid-option', '4-D', '/tolerance'],
    ['?include=box', cube4, 400, 'invalid-option', '4-D', '/include'],
    ['?format=geojson', cube4, 400, 'invalid-option', 'json', '/format'],
    ['?input=f64', text, 400, 'invalid-option', 'dimension'],
    ['', new Uint8Array(2 ** 22 + 1), 413, 'body-too-large', '--max-body-bytes'],
    ['', Uint8Array.of(0, 1, 2, 3, 4), 415, 'unknown-format', 'dimension'],
  ].map((row, i) => [i, ...row]))('case %i: %s', async (_, query, body, status, code, words, pointer) => {
    const response = await server.post(`/v1/hull${query}`, body);
    expect(response.headers.get('content-type')).toContain('application/problem+json');
    const { line: _line, ...problem } = response.body;
    expect(problem).toEqual({ type: expect.any(String), title: expect.any(String), status, code, detail: expect.stringContaining(words), pointer });
    expect(response.status).toBe(status);
  });

  test('broken JSON names its line', async () => {
    expect((await server.post('/v1/hull', '[[0,0],\n[1,0],\n[1 1]]')).body.line).toBe(3);
  });

  test('gzip that inflates past the limit, or is broken', async () => {
    const headers = { 'content-encoding': 'gzip' };
    expect((await server.post('/v1/hull', gzipSync(Buffer.alloc(2 ** 24, ' ')), headers)).status).toBe(413);
    expect((await server.post('/v1/hull', gzipSync(text).subarray(0, 20), headers)).body.detail).toContain(
      'gzip',
    );
  });

  test('routes, methods and Accept', async () => {
    expect((await server.request('/v1/hul')).body.code).toBe('not-found');
    expect((await server.request('/%zz')).body.code).toBe('invalid-input');
    for (const method of ['GET', 'PUT', 'DELETE']) {
      const { body, headers } = await server.request('/v1/hull', {
        method,
        body: method === 'PUT' ? '{' : undefined,
      });
      expect([body.code, headers.get('allow')]).toEqual(['method-not-allowed', 'POST']);
    }
    expect((await server.post('/v1/hull', text, { accept: 'image/png' })).body.code).toBe('not-acceptable');
    expect((await server.ok('/v1/hull', text, { accept: 'application/geo+json, */*' })).type).toBe('Feature');
    expect((await server.ok('/v1/hull', text, { accept: 'application/json, text/plain, */*' })).area).toBe(1);
  });
});

test('timing is last, adds up, and can list every task', async () => {
  const { body, headers } = await server.post(
    '/v1/hull?include=trace&method=partition&partitions=8',
    rows(30_000),
  );
  const { totalMs, queueMs, decodeMs, computeMs, encodeMs, phases, trace, workers } = body.timing;
  expect(Object.keys(body).at(-1)).toBe('timing');
  expect(queueMs + decodeMs + computeMs + encodeMs).toBeLessThanOrEqual(totalMs + 0.01);
  expect(headers.get('server-timing')).toContain(`compute;dur=${computeMs}`);
  expect(trace).toHaveLength(phases.reduce((sum, { tasks }) => sum + tasks, 0));
  expect(new Set(trace.map(({ worker }) => worker)).size).toBe(workers);
  expect(trace.every(({ startMs, endMs }) => startMs >= 0 && startMs <= endMs && endMs <= totalMs)).toBe(
    true,
  );
});

test('workers=1 never runs two tasks at once', async () => {
  const { trace } = (
    await server.ok('/v1/hull?include=trace&method=partition&partitions=8&workers=1', rows(30_000))
  ).timing;
  expect(trace.slice(1).filter(({ startMs }, i) => startMs < trace[i].endMs)).toEqual([]);
});
