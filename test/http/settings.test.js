import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PROBLEM_STATUS } from '../../dist/base/problem.js';
import { settingsSchema } from '../../dist/http/settings.js';
import { cpuQuota, usableCores } from '../../dist/parallel/resources.js';

const page = (name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');

test('the operations page lists every setting with its default, and no other', () => {
  const rows = [...page('operations').matchAll(/^\| `--([a-z-]+)` +\| (.*?) +\|.*\|$/gm)];
  const listed = rows.map(([, flag, usual]) => [
    flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
    usual,
  ]);
  const defaults = settingsSchema.parse({});
  const byMachine = ['workers', 'maxInflightBytes'];
  const expected = Object.keys(settingsSchema.shape).map((key) => [
    key,
    byMachine.includes(key) ? expect.any(String) : String(defaults[key] ?? 'None'),
  ]);
  expect(Object.fromEntries(listed)).toEqual(Object.fromEntries(expected));
});

test('the API page lists every problem under its status', () => {
  for (const [code, status] of Object.entries(PROBLEM_STATUS))
    expect(page('api')).toMatch(new RegExp(`^\\|[^|]*${status}[^|]*\\|[^|]*\`${code}\``, 'm'));
});

const v1 = (folder, quota) => ({
  [`${folder}/cpu.cfs_quota_us`]: quota,
  [`${folder}/cpu.cfs_period_us`]: 100_000,
});

test.each([
  ['v2, in a container', '0::/', { 'cpu.max': '50000 100000' }, 0.5],
  ['v2, with no limit', '0::/', { 'cpu.max': 'max 100000' }, Infinity],
  [
    'v2, limited from above',
    '0::/pod/app',
    { 'pod/app/cpu.max': '400000 100000', 'pod/cpu.max': '150000 100000' },
    1.5,
  ],
  [
    'v1, in a container that sees the path on the host',
    '4:cpu,cpuacct:/docker/abc\n3:cpuset:/',
    v1('cpu,cpuacct', 100_000),
    1,
  ],
  [
    'v1, mounted as cpu',
    '5:memory:/other\n4:cpuacct,cpu:/app\n0::/',
    { ...v1('cpu/app', 250_000), ...v1('cpu/other', 1000) },
    2.5,
  ],
  ['v1, with no limit', '1:cpu:/', v1('cpu', -1), Infinity],
  ['a system without them', null, {}, Infinity],
])('the CPU limit under control groups: %s', (_, groups, files, quota) => {
  const root = mkdtempSync(join(tmpdir(), 'facetry-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  };
  if (groups) write('proc/self/cgroup', groups);
  for (const [path, text] of Object.entries(files)) write(`sys/fs/cgroup/${path}`, text);
  expect(cpuQuota(root)).toBe(quota);
  if (quota <= 1) expect(usableCores(root)).toBe(1);
});
