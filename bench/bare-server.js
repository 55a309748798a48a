// The yardstick for small requests: a Fastify route that only parses its body.
import Fastify from 'fastify';

const app = Fastify();
app.get('/healthz', async () => ({ status: 'ok' }));
app.post('/', async (request) => ({ count: request.body.points.length }));
await app.listen({ port: Number(process.env.PORT), host: '127.0.0.1' });
