import { spawnSync } from 'node:child_process';

/** CI installs Qhull, so there a missing one fails the tests that need it. */
export const hasQhull = Boolean(process.env.CI) || !spawnSync('qconvex', ['-V']).error;

export function qhull(points) {
  const input = `${points[0].length}\n${points.length}\n${points.map((point) => point.join(' ')).join('\n')}\n`;
  const lines = spawnSync('qconvex', ['FS', 'Fx', 'Fv'], { input, encoding: 'utf8', maxBuffer: 2 ** 28 })
    .stdout.trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
  // Two lines of sizes, then the vertices and the facets, each list after its length.
  const [, [, area, volume], [vertexCount]] = lines;
  const ascending = (list) => list.sort((a, b) => a - b);
  return {
    area,
    volume,
    vertices: ascending(lines.slice(3, 3 + vertexCount).flat()),
    facets: lines.slice(4 + vertexCount).map((row) => ascending(row.slice(1))),
  };
}
