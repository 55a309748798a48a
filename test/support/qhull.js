import { spawnSync } from 'node:child_process';

/** CI installs Qhull, so there a missing one fails the tests that need it. */
export const hasQhull = Boolean(process.env.CI) || !spawnSync('qconvex', ['-V']).error;

export function qhull(points) {
  const input = `${points[0].length}\n${points.length}\n${points.map((point) => point.join(' ')).join('\n')}\n`;
  const run = (option) =>
    spawnSync('qconvex', [option], { input, encoding: 'utf8', maxBuffer: 2 ** 28 })
      .stdout.trim()
      .split('\n')
      .slice(1)
      .map((line) => line.trim().split(/\s+/).map(Number));
  const ascending = (list) => list.sort((a, b) => a - b);
  const [[, area, volume]] = run('FS');
  return {
    area,
    volume,
    vertices: ascending(run('Fx').flat()),
    facets: run('Fv').map((row) => ascending(row.slice(1))),
  };
}
