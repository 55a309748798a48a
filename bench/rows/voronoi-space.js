import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { uniformPoints } from '../../test/support/space-points.js';
import { close, SEED, timed } from '../harness.js';

const COUNT = 1e5;
const PATH = '/v1/voronoi?input=f64&dimension=3&bbox=0,0,0,1,1,1';

/**
 * voro++ has no clock of its own. Its reading of the file is timed in a run whose box holds no site, and taken off.
 * It still prints a volume for each cell, to six digits.
 */
async function voro(points, folder) {
  const file = join(folder, 'sites');
  writeFileSync(file, points.map((point, i) => `${i} ${point.join(' ')}\n`).join(''));
  const run = (low) => spawnSync('voro++', ['-c', '%i %v', low, low + 1, 0, 1, 0, 1, file].map(String));
  if (run(2).error) return null;
  const reading = await timed(() => run(2));
  const whole = await timed(() => run(0));
  const lines = readFileSync(`${file}.vol`, 'utf8').trim().split('\n');
  return { ms: whole.ms - reading.ms, volumes: new Map(lines.map((line) => line.split(' ').map(Number))) };
}

export const rows = [
  {
    name: 'voronoi3',
    target: 1.2,
    async run(server) {
      const points = uniformPoints(COUNT, 3, SEED);
      const folder = mkdtempSync(join(tmpdir(), 'facetry-bench-'));
      const theirs = await voro(points, folder).finally(() => rmSync(folder, { recursive: true }));
      if (!theirs) return { missing: 'voro++' };
      const ours = await server.compute(PATH, Buffer.from(Float64Array.from(points.flat()).buffer));
      const { cells } = ours.json();
      const agree =
        cells.length === COUNT && cells.every(({ volume }, i) => close(volume, theirs.volumes.get(i), 1e-5));
      return { ours: ours.ms, wholeMs: ours.wholeMs, against: 'voro++', theirs: theirs.ms, agree };
    },
  },
];
