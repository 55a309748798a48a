import { afterAll, beforeAll } from 'vitest';
import { buildApp } from '../../dist/http/app.js';
import { settingsSchema } from '../../dist/http/settings.js';

async function read(response) {
  const bytes = Buffer.from(await response.arrayBuffer());
  const isJson = /json/.test(response.headers.get('content-type') ?? '');
  return {
    status: response.status,
    headers: response.headers,
    bytes,
    body: isJson ? JSON.parse(bytes) : bytes.toString(),
  };
}

/** A real server with real workers, on a free loopback port, for the tests of one file or suite. */
export function useServer(settings = {}) {
  let app;
  const server = {
    url: '',
    request: async (path, init) => read(await fetch(server.url + path, init)),
    /** Text, bytes and forms go as they are, and anything else as JSON. */
    post(path, body, headers = {}) {
      const raw = typeof body === 'string' || ArrayBuffer.isView(body) || body instanceof FormData;
      return server.request(path, { method: 'POST', headers, body: raw ? body : JSON.stringify(body) });
    },
    /** The body of a request that must succeed. */
    async ok(path, body, headers) {
      const response = await server.post(path, body, headers);
      if (response.status !== 200) throw new Error(`${response.status} from ${path}: ${response.bytes}`);
      return response.body;
    },
  };
  beforeAll(async () => {
    app = await buildApp(settingsSchema.parse({ workers: 2, logLevel: 'error', ...settings }));
    server.url = await app.listen({ port: 0, host: '127.0.0.1' });
  });
  afterAll(() => {
    app.server.closeAllConnections();
    return app.close();
  });
  return server;
}

/** The part of a result that must not depend on method, workers or run. */
export function answerOf({ method: _method, timing: _timing, ...answer }) {
  return answer;
}
