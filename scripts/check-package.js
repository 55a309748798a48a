// Installs the package in empty folders, from `npm pack`'s tarball and from this repository's HEAD as a git URL,
// and uses it there as a newcomer would. `node scripts/check-package.js tarball` checks one of the two.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';

const MAX_TARBALL_BYTES = 1.5 * 2 ** 20;
const TIMEOUT_MS = 600_000;
const TETRAHEDRON = '[[0,0,0],[6,0,0],[0,6,0],[0,0,6],[1,1,1]]';

const PROGRAM = `import Fastify from 'fastify';
import { fastifyFacetry, hull, Problem } from 'facetry';

// Enough points to need the workers.
const points = Float64Array.from({ length: 20_000 }, (_, i) => i % (i % 2 ? 7 : 11));
const result = await hull(points, { dimension: 2 });
const vertices: Int32Array = result.vertices;
// @ts-expect-error: a polygon has no volume.
result.volume;
const refused = await hull([], { dimension: 3 }).catch((error) => error instanceof Problem && error.code);

const app = Fastify().register(fastifyFacetry, { prefix: '/geo', workers: 1 });
const response = await app.inject({ method: 'POST', url: '/geo/v1/hull', payload: ${TETRAHEDRON} });
await app.close();
console.log(vertices.length, result.area.toFixed(), refused, response.json().volume);
`;

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'facetry-'));
// `npm run` puts this repository's programs on the path, where a newcomer has none.
const PATH = process.env.PATH.split(':')
  .filter((folder) => !folder.includes('node_modules/.bin'))
  .join(':');
const env = { ...process.env, PATH, NO_COLOR: '1' };

function run(cwd, command, ...args) {
  return execFileSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    timeout: TIMEOUT_MS,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

function pack() {
  const [{ filename, size, files }] = JSON.parse(
    run(root, 'npm', 'pack', '--json', '--pack-destination', scratch),
  );
  console.log(`The tarball has ${files.length} files in ${Math.round(size / 1024)} KiB.`);
  assert.ok(size <= MAX_TARBALL_BYTES, 'The tarball has outgrown its limit');
  return join(scratch, filename);
}

async function checkServer(folder) {
  // In a group of its own, since npx does not pass every signal on.
  const server = spawn('npx', ['--no', '--', 'facetry', 'serve', '--port', '0'], {
    cwd: folder,
    env,
    detached: true,
    timeout: TIMEOUT_MS,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(server, 'close');
  try {
    let base;
    for await (const line of createInterface(server.stdout)) {
      base = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
      if (base) break;
    }
    assert.ok(base, 'The server ended before it listened');
    server.stdout.resume();
    const get = async (path, init) => {
      const response = await fetch(new URL(path, base), { redirect: 'manual', ...init });
      assert.equal(response.status, 200, `${path} gave ${response.status}`);
      return response.text();
    };
    assert.equal(JSON.parse(await get('/v1/hull', { method: 'POST', body: TETRAHEDRON })).volume, 36);
    const assets = (await get('/')).match(/(?<=(?:src|href)=")playground\/[^"]+/g) ?? [];
    assert.ok(
      assets.some((path) => path.endsWith('.js')),
      'The playground has no script',
    );
    for (const path of [...assets, '/playground/world.json', '/docs', '/openapi.json']) await get(path);
  } finally {
    if (server.exitCode === null) process.kill(-server.pid, 'SIGTERM');
    await closed;
  }
}

function checkCommand(folder) {
  writeFileSync(join(folder, 'points.json'), TETRAHEDRON);
  run(folder, 'npx', '--no', '--', 'facetry', 'hull', 'points.json', '-o', 'hull.obj');
  assert.equal(readFileSync(join(folder, 'hull.obj'), 'utf8').match(/^f /gm).length, 4);
}

/** Compiles against the declarations that were shipped, which are checked too, so that a missing one shows. */
function checkLibrary(folder) {
  writeFileSync(join(folder, 'program.mts'), PROGRAM);
  const tools = join(root, 'node_modules');
  const flags = ['--strict', '--module', 'nodenext', '--types', 'node', '--typeRoots', join(tools, '@types')];
  const compiler = [process.execPath, join(tools, 'typescript/bin/tsc')];
  run(folder, ...compiler, ...flags, 'program.mts');
  assert.equal(run(folder, process.execPath, 'program.mjs'), '4 60 invalid-input 36\n');
}

/** npm runs `prepare` when npx first finds the command in the package's own folder. */
function checkClone() {
  const built = () => statSync(join(root, 'dist/playground/index.html')).mtimeMs;
  const before = built();
  assert.match(run(root, 'npx', '--no', '--', 'facetry', '--version'), /^\d+\.\d+\.\d+\n$/);
  assert.equal(built(), before, 'npx facetry built the clone again');
}

const SOURCES = {
  tarball: pack,
  git: () => `git+${pathToFileURL(root).href}#${run(root, 'git', 'rev-parse', 'HEAD').trim()}`,
};

try {
  const lock = readFileSync(join(root, 'package-lock.json'), 'utf8');
  assert.ok(!lock.includes('"resolved"'), 'package-lock.json names a registry, which others may not reach');
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
    const folder = join(scratch, name);
    mkdirSync(folder);
    run(
      folder,
      'npm',
      'install',
      '--prefix',
      '.',
      '--no-audit',
      '--no-fund',
      '--prefer-offline',
      SOURCES[name](),
    );
    checkCommand(folder);
    await checkServer(folder);
    checkLibrary(folder);
    console.log(`Installed from ${name}, the command, the server, the playground and the library work.`);
  }
  checkClone();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
