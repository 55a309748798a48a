import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { useProcess } from '../support/server.js';
import { head, open } from './connection.js';

const MIB = 2 ** 20;
// A thread that passed this cap on its heap would die, and the event loop would take the process with it.
const server = useProcess(`--workers 2 --max-body-bytes ${32 * MIB} --max-results 20000`, [
  '--max-old-space-size=96',
]);
const residentMiB = async () => (await server.metric('process_resident_memory_bytes')) / MIB;

/** The peak where the system tells it. */
async function peakMiB() {
  if (process.platform !== 'linux') return residentMiB();
  return readFileSync(`/proc/${server.child.pid}/status`, 'utf8').match(/VmHWM:\s+(\d+)/)[1] / 1024;
}

test('input far over the limits is refused without being held', async () => {
  const before = await peakMiB();
  const code = async (...request) => (await server.post(...request)).body.code;
  await open(server, head('POST /v1/hull', { 'content-length': 1e12 })).gets('body-too-large');
  const endless = open(server, head('POST /v1/hull', { 'transfer-encoding': 'chunked' }));
  const piece = Buffer.from(`${MIB.toString(16)}\r\n${' '.repeat(MIB)}\r\n`);
  while (!endless.received)
    await new Promise((resolve) => endless.socket.write(piece, () => setImmediate(resolve)));
  await endless.gets('body-too-large');
  // 4 GiB in all, though its trailer owns to 4 MiB.
  const bomb = Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(4 * MIB, ' '))));
  expect(await code('/v1/hull', bomb, { 'content-encoding': 'gzip' })).toBe('body-too-large');
  expect(await code('/v1/hull', bomb)).toBe('body-too-large');
  expect(await code('/v1/hull', '{"points":'.repeat(1e5))).toBe('invalid-input');
  const { bytes } = await server.request('/v1/samples/sphere?count=1000&dimension=16');
  expect(await code('/v1/hull', bytes)).toBe('result-too-large');
  expect((await server.request('/v1/samples/cube?count=2000000000')).body.code).toBe('result-too-large');
  expect(await server.metric('facetry_workers_lost_total')).toBe(0);
  expect((await peakMiB()) - before).toBeLessThan(400);
});

// It must churn a gigabyte to show anything.
test.runIf(process.env.SLOW)('memory levels off over 24 MB requests, answered and failed', async () => {
  const { bytes } = await server.request('/v1/samples/cube?count=1000000&format=f64');
  const rounds = 10 * Number(process.env.RUNS ?? 1);
  const before = await residentMiB();
  let most = 0;
  for (let round = 0; round < rounds; round++) {
    // The memory of a failed request is not used again, so it must be collected.
    const queries = ['', '&method=grid', '&method=grid', '&timeoutMs=1'];
    const responses = await Promise.all(
      queries.map((query) => server.post(`/v1/hull?dimension=3${query}`, bytes)),
    );
    expect(responses.map(({ status }) => status)).toEqual([200, 400, 400, 504]);
    most = Math.max(most, await residentMiB());
  }
  // Kept, the failed bodies alone would be nearly 700 MiB.
  expect(most - before).toBeLessThan(560);
});
