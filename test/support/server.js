import { deepStrictEqual } from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { globalAgent, request } from 'node:http';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect } from 'vitest';
import { buildApp } from '../../dist/http/app.js';
import { settingsSchema } from '../../dist/http/settings.js';

/** The body is parsed only if it is asked for, since many long ones are only compared as bytes. */
function responseOf(status, headers, bytes) {
  const isJson = /json/.test(headers.get('content-type') ?? '');
  let body;
  return {
    status,
    headers,
    bytes,
    get body() {
      body ??= isJson ? JSON.parse(bytes) : bytes.toString();
      return body;
    },
  };
}

const encode = (body) => (typeof body === 'string' || ArrayBuffer.isView(body) ? body : JSON.stringify(body));

/** Without `fetch`, which costs a small request nearly a millisecond more. */
async function postPlainly(url, body, headers, agent) {
  const content = encode(body);
  const response = await new Promise((resolve, reject) => {
    request(url, { method: 'POST', headers, agent }, resolve)
      .on('error', reject)
      .end(
        typeof content === 'string'
          ? content
          : new Uint8Array(content.buffer, content.byteOffset, content.byteLength),
      );
  });
  return responseOf(
    response.statusCode,
    new Headers(response.headers),
    Buffer.concat(await response.toArray()),
  );
}

/** An expectation that may take a while to come true. */
export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 25 });

/** The calls that tests make on a server, once its `url` is set. With no `agent`, `succeed` keeps no connection open. */
export function client(agent = false) {
  const server = {
    url: '',
    /** Left to itself, `fetch` would have every long answer compressed. */
    async request(path, init = {}) {
      const headers = { 'accept-encoding': 'identity', ...init.headers };
      const response = await fetch(server.url + path, { ...init, headers });
      return responseOf(response.status, response.headers, Buffer.from(await response.arrayBuffer()));
    },
    /** Text, bytes and forms go as they are, and anything else as JSON. */
    post(path, body, headers = {}, signal = undefined) {
      return server.request(path, {
        method: 'POST',
        headers,
        signal,
        body: body instanceof FormData ? body : encode(body),
      });
    },
    /** The response to a request that must succeed. */
    async succeed(path, body, headers) {
      const response = await (body instanceof FormData
        ? server.post(path, body, headers)
        : postPlainly(server.url + path, body, headers, agent));
      if (response.status !== 200) throw new Error(`${response.status} from ${path}: ${response.bytes}`);
      return response;
    },
    ok: async (path, body, headers) => (await server.succeed(path, body, headers)).body,
    /** The value of one line of /metrics, named with its labels. */
    async metric(name) {
      const { body } = await server.request('/metrics');
      return Number(
        body
          .split('\n')
          .find((line) => line.startsWith(`${name} `))
          ?.slice(name.length),
      );
    },
    reaches: (name, value) => eventually(() => server.metric(`facetry_${name}`)).toBe(value),
    /** Resolves once nothing is held for any request. */
    async rests() {
      for (const name of ['requests_admitted', 'inflight_bytes', 'queue_depth', 'workers_busy'])
        await server.reaches(name, 0);
    },
  };
  return server;
}

/** `facetry serve` in a process of its own, with the faults of faults.js. `log` gathers its lines. */
export function useProcess(flags, nodeFlags = []) {
  const server = Object.assign(client(), { log: [] });
  beforeAll(async () => {
    const faults = new URL('faults.js', import.meta.url).href;
    const main = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
    const args = [...nodeFlags, '--import', faults, main, 'serve', '--port', '0', ...flags.split(' ')];
    server.child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    server.exited = once(server.child, 'close');
    const lines = createInterface(server.child.stdout).on('line', (line) =>
      server.log.push(JSON.parse(line)),
    );
    const [first] = await once(lines, 'line');
    [server.url] = first.match(/http:[\d/.:]+/);
  });
  afterAll(() => server.child.kill('SIGKILL'));
  return server;
}

/** The URL of each server that this process has started, by its settings. They end with the process. */
const started = new Map();

async function start(settings) {
  const app = await buildApp(settingsSchema.parse({ workers: 2, logLevel: 'error', ...settings }));
  return app.listen({ port: 0, host: '127.0.0.1' });
}

/**
 * A real server with real workers, on a free loopback port. Test files with the same settings share one, since
 * starting threads and compiling kernels costs more than most files' tests.
 */
export function useServer(settings = {}) {
  const server = client(globalAgent);
  beforeAll(async () => {
    const key = JSON.stringify(settings);
    if (!started.has(key)) started.set(key, start(settings));
    server.url = await started.get(key);
  });
  return server;
}

/** A server whose limit on results is soon reached. */
export const useLimitedServer = () => useServer({ maxResults: 100, workers: 1 });

/** The part of a result that must not depend on method, workers or run. */
export function answerOf({ method: _method, timing: _timing, ...answer }) {
  return answer;
}

/** Many times as quick as `toEqual`, and as strict. */
export function assertSameAnswer(actual, expected, message) {
  deepStrictEqual(answerOf(actual), answerOf(expected), message);
}

/** A response's JSON less `method` and `timing`, as text, which spares parsing it. */
export function answerText({ bytes }) {
  const [method, warnings, timing] = ['"method":', '"warnings":', '"timing":'].map((key) =>
    bytes.lastIndexOf(key),
  );
  return bytes.toString('latin1', 0, method) + bytes.toString('latin1', warnings, timing);
}

export const timingOf = ({ bytes }) =>
  JSON.parse(`{${bytes.subarray(bytes.lastIndexOf('"timing":'))}`).timing;
