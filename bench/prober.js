// Times a URL every 10 ms until told to stop, on a thread that the benchmark's own uploads cannot hold up.
// A probe does not wait for the last, so a stall counts for all the probes that it delays.
import { Agent, get } from 'node:http';
import { parentPort, workerData } from 'node:worker_threads';

const agent = new Agent({ keepAlive: true });

function probe() {
  const start = performance.now();
  return new Promise((resolve, reject) => {
    get(workerData, { agent }, (response) => {
      if (response.statusCode !== 200) reject(new Error(`${workerData} answered ${response.statusCode}`));
      response.resume().on('end', () => resolve(performance.now() - start));
    }).on('error', reject);
  });
}

await probe();
const probes = [];
const timer = setInterval(() => probes.push(probe()), 10);
parentPort.postMessage('ready');
parentPort.once('message', async () => {
  clearInterval(timer);
  parentPort.postMessage(await Promise.all(probes));
  agent.destroy();
});
