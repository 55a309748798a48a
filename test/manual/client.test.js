import { execFile } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import openapiTypeScript, { astToString } from 'openapi-typescript';
import { expect, onTestFinished, test } from 'vitest';
import { exampleFolder } from '../support/example-files.js';
import { blocksOf } from '../support/manual.js';
import { useServer } from '../support/server.js';

const server = useServer({ workers: 1 });

/** Goes on from the manual's example, which makes `client`. */
const MORE = `
const points = (await client.GET('/v1/samples/{shape}', { params: { path: { shape: 'grid' }, query: { count: 4, dimension: 2 } } })).data;
if (typeof points !== 'object') throw new Error('no sample');
const found = await client.POST('/v1/nearest', { body: { ...points, queries: [[0.9, 0.1]] } });
if (!found.data || !('nearest' in found.data)) throw new Error('no result');
const sites: (number | null)[] = found.data.nearest;
console.log(sites);

const refused = await client.POST('/v1/voronoi', { params: { query: { bbox: [1, 1, 0, 0], include: ['edges'] } }, body: points });
const code: string | undefined = refused.error?.code;
console.log(code, refused.error?.pointer);

export const mistakes = () => [
  // @ts-expect-error: no such method
  client.POST('/v1/hull', { body: { points: [[0, 0]], method: 'quick' } }),
  // @ts-expect-error: no queries
  client.POST('/v1/nearest', { body: { points: [[0, 0]] } }),
];
`;

test('a client generated from openapi/ compiles, and calls the service', async () => {
  const cwd = exampleFolder(onTestFinished);
  const node = async (...args) =>
    (
      await promisify(execFile)(process.execPath, args, { cwd }).catch((error) =>
        expect.fail(error.message + error.stdout),
      )
    ).stdout;
  const { code } = blocksOf('docs/examples.md').find(({ language }) => language === 'ts');
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  writeFileSync(join(cwd, 'package.json'), '{"type": "module"}');
  // As a source file, since the declarations of libraries go unchecked to save time.
  writeFileSync(
    join(cwd, 'facetry-api.ts'),
    astToString(await openapiTypeScript(pathToFileURL('openapi/openapi.json'))),
  );
  writeFileSync(join(cwd, 'client.ts'), code.replace('http://localhost:3000', server.url) + MORE);

  await node(
    resolve('node_modules/typescript/bin/tsc'),
    ...'--strict --skipLibCheck --module nodenext client.ts'.split(' '),
  );
  expect(await node('client.js')).toMatch(/^2\n\[ \S*[12]\S* \]\ninvalid-option \/bbox\n$/);
});
