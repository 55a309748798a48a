/**
 * Runs the manual's examples: shell blocks that call curl, and all JavaScript. With SLOW set, those of the
 * command line too, which start a process for each line.
 * What an example says it prints must be printed: `# => text` in shell, `// => text` in JavaScript, or a JSON block below.
 */
import { execFile, spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { test } from 'vitest';
import { exampleFolder } from '../support/example-files.js';
import { blocksOf, PAGES } from '../support/manual.js';
import { useServer } from '../support/server.js';

const server = useServer();

const RUNS_IN_SHELL = process.env.SLOW ? /\bcurl |\bfacetry [a-z]/ : /\bcurl /;
/** What needs a daemon, installs something or starts a server is never run, whatever else its block holds. */
const NEEDS_MORE = /\b(docker|kubectl|redis-\w+|npm|sudo|kill)\s|\bfacetry (serve|worker|load|scale)\b/;
const ADDRESS = /(?<=\w:\/\/)[^\s/'"`$]+|\b(localhost|\d+(\.\d+){3})(:\d+)?/g;
const OWN_ADDRESS = /(localhost|127\.0\.0\.1):3000/g;
const PRELUDE = `set -euo pipefail
curl() { command curl --silent --show-error --fail --noproxy '*' "$@"; }
facetry() { "$NODE" "$MAIN" "$@"; }
npx() { "$@"; }
`;

/** An example that needs one of these is left out where it is missing, except in CI. */
const MISSING = ['curl', 'jq', 'ogr2ogr', 'rbox'].filter(
  (tool) => !process.env.CI && spawnSync('sh', ['-c', `command -v ${tool}`]).status !== 0,
);

function isExample({ language, code, isExcused }) {
  return (
    !isExcused &&
    (language === 'js' || (language === 'sh' && RUNS_IN_SHELL.test(code) && !NEEDS_MORE.test(code)))
  );
}

async function run({ language, code }, cwd) {
  const text = code.replaceAll(OWN_ADDRESS, new URL(server.url).host);
  const [program, ...args] =
    language === 'js'
      ? [process.execPath, '--input-type=module', '-e', text]
      : ['bash', '-c', PRELUDE + text];
  const env = {
    ...process.env,
    NODE: process.execPath,
    MAIN: resolve('dist/cli/main.js'),
    NO_COLOR: '1',
    FORCE_COLOR: '0',
  };
  return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26, timeout: 100_000 }))
    .stdout;
}

/** The manual shows part of a result: "..." stands for a value or for the rest of a list, and members may be left out. */
function abridge(actual, shown) {
  if (shown === '...') return shown;
  if (typeof shown !== 'object' || shown === null || typeof actual !== 'object' || actual === null)
    return actual;
  if (Array.isArray(shown))
    return actual
      .slice(0, shown.at(-1) === '...' ? shown.length : undefined)
      .map((item, i) => abridge(item, shown[i]));
  return Object.fromEntries(Object.keys(shown).map((key) => [key, abridge(actual[key], shown[key])]));
}

test.concurrent.for(PAGES.filter((page) => blocksOf(page).some(isExample)))(
  '%s',
  async (page, { expect, onTestFinished, skip }) => {
    const blocks = blocksOf(page);
    const missing = MISSING.find((tool) =>
      blocks.some((block) => isExample(block) && block.code.includes(`${tool} `)),
    );
    skip(missing !== undefined, `${missing} is not installed`);
    const folder = exampleFolder(onTestFinished);
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(resolve('.'), join(folder, 'node_modules/facetry'));
    symlinkSync(resolve('node_modules/fastify'), join(folder, 'node_modules/fastify'));

    for (const [i, block] of blocks.entries()) {
      if (!isExample(block)) continue;
      const place = `${page}:${block.line}`;
      // An example may reach this test's server and nothing else.
      expect(
        (block.code.match(ADDRESS) ?? []).filter((address) => address.replace(OWN_ADDRESS, '')),
        place,
      ).toEqual([]);
      const printed = await run(block, folder).catch(({ stderr }) => expect.fail(`${place}\n${stderr}`));
      for (const promised of block.code.match(/(?<=(#|\/\/) => ).+/g) ?? [])
        expect(printed.split('\n'), place).toContain(promised);
      const next = blocks[i + 1];
      if (next?.language === 'json' && next.follows && !next.isExcused) {
        const shown = JSON.parse(next.code);
        const [first] = printed.split(/(?<=\})\n?(?=\{")/);
        expect(abridge(JSON.parse(first), shown), place).toEqual(shown);
      }
    }
  },
);
