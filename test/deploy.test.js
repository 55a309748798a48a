// These hold the Docker files to the settings and files that they name. They need no Docker.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { flagName, parseFlags } from '../dist/cli/flags.js';
import { serve } from '../dist/cli/serve.js';
import { worker } from '../dist/cli/worker.js';

const linesOf = (path) =>
  readFileSync(path, 'utf8')
    .replaceAll('\\\n', '')
    .split('\n')
    .filter((line) => /^[^#]/.test(line));
const dockerfile = linesOf('Dockerfile');
const runtime = dockerfile.slice(dockerfile.findLastIndex((line) => line.startsWith('FROM')));
const instruction = (name) => runtime.find((line) => line.startsWith(`${name} `)).slice(name.length + 1);
const imageVariables = Object.fromEntries(
  instruction('ENV')
    .split(/\s+/)
    .map((pair) => pair.split('=')),
);

// Each variable takes its default, as when nothing is set.
const compose = readFileSync('docker-compose.yml', 'utf8').replace(/\$\{\w+:-([^}]*)\}/g, '$1');
const { services } = parse(compose, { merge: true });

const COMMANDS = { serve, worker };
const variablesOf = ({ flags }) =>
  Object.keys(flags.shape).map((key) => `FACETRY_${flagName(key).replaceAll('-', '_').toUpperCase()}`);

function settingsOf({ command: [name, ...args], environment }) {
  const variables = { ...imageVariables };
  for (const [key, value] of Object.entries(environment)) variables[key] = String(value ?? '');
  expect(variablesOf(COMMANDS[name])).toEqual(expect.arrayContaining(Object.keys(environment)));
  return parseFlags(COMMANDS[name].flags, args, variables).flags;
}

test('the build is sent just the files that it copies, and they exist', () => {
  const copied = dockerfile
    .filter((line) => /^COPY (?!--from)/.test(line))
    .flatMap((line) => line.split(' ').slice(1, -1));
  expect(linesOf('.dockerignore').sort()).toEqual(['*', ...copied.map((path) => `!${path}`)].sort());
  expect(copied.filter((path) => !existsSync(path))).toEqual([]);
});

test("the image runs the package's command, and not as root", () => {
  const { bin } = JSON.parse(readFileSync('package.json'));
  expect(JSON.parse(instruction('ENTRYPOINT'))).toEqual(['node', `/app/${bin.facetry}`]);
  expect(instruction('USER')).toMatch(/^[1-9]\d*:/);
  const ours = Object.keys(imageVariables).filter((name) => name.startsWith('FACETRY_'));
  expect([serve, worker].flatMap(variablesOf)).toEqual(expect.arrayContaining(ours));
});

test('the server listens where it is published, and has time to finish', () => {
  const { host, port, redisUrl, apiKey, shutdownDelayMs, timeoutMs, idleTimeoutMs } = settingsOf(
    services.api,
  );
  expect([host, port, apiKey]).toEqual(['0.0.0.0', Number(instruction('EXPOSE')), undefined]);
  expect(services.api.ports).toEqual([`127.0.0.1:${port}:${port}`]);
  expect(services[new URL(redisUrl).hostname].image).toMatch(/^redis:/);
  expect(1000 * parseInt(services.api.stop_grace_period, 10)).toBeGreaterThan(
    shutdownDelayMs + timeoutMs + idleTimeoutMs,
  );
});

test("workers share the server's Redis, can be scaled, and have time to hand jobs back", () => {
  const { redisUrl, healthPort, drainMs } = settingsOf(services.worker);
  expect([redisUrl, healthPort]).toEqual([settingsOf(services.api).redisUrl, Number(instruction('EXPOSE'))]);
  expect(services.worker.ports ?? services.worker.container_name).toBeUndefined();
  expect(1000 * parseInt(services.worker.stop_grace_period, 10)).toBeGreaterThan(drainMs);
});

test('Redis keeps every job, and is not published', () => {
  const { command, volumes, ports } = services.redis;
  expect(command.join(' ')).toMatch(/--appendonly yes .*--maxmemory-policy noeviction/);
  expect([volumes, ports]).toEqual([[expect.stringMatching(/:\/data$/)], undefined]);
});

test.concurrent.each([
  ['FACETRY_PORT', 200, 0],
  ['PORT', 503, 1],
])('the health check follows %s, and on %i exits with %i', async (variable, status, code) => {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    response.writeHead(status).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const [, ...args] = JSON.parse(instruction('HEALTHCHECK').split(' CMD ')[1]);
  const [exit] = await once(
    spawn(process.execPath, args, { env: { [variable]: server.address().port } }),
    'exit',
  );
  server.close();
  expect([exit, paths]).toEqual([code, ['/healthz']]);
});
