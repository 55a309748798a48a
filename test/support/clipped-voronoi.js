/** Checks a Voronoi result that was cut to polygons. It shares no code with src/. */
import assert from 'node:assert/strict';
import { integerRows } from './exact.js';
import { checkValid, exactArea } from './overlay.js';
import { ownerOf, windingAt } from './square-metrics.js';

const pairs = (ring) => ring.map((item, i) => [item, ring[(i + 1) % ring.length]]);

function distanceTo([[ax, ay], [bx, by]], [x, y], size) {
  const [dx, dy, px, py] = [
    bx / size - ax / size,
    by / size - ay / size,
    x / size - ax / size,
    y / size - ay / size,
  ];
  const t = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(px - t * dx, py - t * dy);
}

/** A cell as a MultiPolygon's coordinates. */
export function cellCoordinates({ vertices }, { polygons }) {
  return polygons.map((rings) => rings.map((ring) => [...ring, ring[0]].map((i) => vertices[i])));
}

/**
 * Checks that each cell is valid and measured right, and that each edge has its reverse in another cell unless it runs
 * along the clip or the box. Gives, for each cell, the cells that it shares an edge with.
 */
export function checkClippedCells(result, clip) {
  const { bbox, vertices, cells } = result;
  assert.equal(new Set(vertices.map(String)).size, vertices.length, 'vertices repeat');
  assert.deepEqual([...new Set(cells.flatMap((cell) => cell.polygons.flat(2)))], [...vertices.keys()]);
  const owners = new Map();
  for (const cell of cells) {
    const coordinates = cellCoordinates(result, cell);
    checkValid(coordinates);
    const area = exactArea(coordinates);
    assert(
      area === Infinity ? cell.area === null : Math.abs(cell.area - area) <= 1e-7 * area + 1e-320,
      `area of cell ${cell.site}`,
    );
    for (const edge of cell.polygons.flat().flatMap(pairs)) {
      assert(!owners.has(String(edge)), 'an edge is used twice');
      owners.set(String(edge), cell.site);
    }
    for (const other of cell.neighbors ?? []) assert(cells[other].neighbors.includes(cell.site));
  }
  const [minX, minY, maxX, maxY] = bbox;
  // biome-ignore format: a corner a pair
  const outline = [...clip.coordinates.flat(), [[minX, minY], [maxX, minY], [maxX, maxY], [minX, maxY]]].flatMap(pairs);
  const size = Math.max(1e-310, ...outline.flat(2).map(Math.abs));
  const sharing = cells.map(() => new Set());
  for (const [key, site] of owners) {
    const ends = key.split(',');
    const other = owners.get(String(ends.toReversed()));
    if (other !== undefined) sharing[site].add(other);
    else
      assert(
        outline.some((edge) => ends.every((i) => distanceTo(edge, vertices[i], size) < 1e-12)),
        `cell ${site} has a loose edge`,
      );
  }
  return sharing.map((set) => [...set].sort((a, b) => a - b));
}

/** Checks that each sample is in the one cell that brute force names, or in none if it is outside the region. */
export function checkSamples(request, result, samples) {
  const { points, weights = points.map(() => 0), clip } = request;
  const { rows, exponent } = integerRows([
    result.bbox,
    weights,
    ...points,
    ...samples,
    ...result.vertices,
    ...clip.coordinates.flat(2),
  ]);
  const [box, squares] = rows.splice(0, 2);
  const sites = rows.splice(0, points.length).map((row, i) => [...row, squares[i] << BigInt(-exponent)]);
  const probes = rows.splice(0, samples.length);
  const vertices = rows.splice(0, result.vertices.length);
  const polygons = clip.coordinates.map((rings) => rings.map((ring) => rows.splice(0, ring.length)));
  const cells = result.cells.map((cell) => cell.polygons.flat().map((ring) => ring.map((i) => vertices[i])));
  for (const probe of probes) {
    const within = (ring) => windingAt([ring], probe) !== 0;
    const inBox = [0, 1].every((k) => probe[k] > box[k] && probe[k] < box[k + 2]);
    const inside = inBox && polygons.some(([shell, ...holes]) => within(shell) && !holes.some(within));
    const owner = inside ? ownerOf(sites, probe, request) : -1;
    assert.deepEqual(
      cells.map((rings) => windingAt(rings, probe)),
      cells.map((_, site) => +(site === owner)),
    );
  }
}
