/** Brute force for Manhattan and Chebyshev diagrams, in integers. It shares no code with src/. */
import assert from 'node:assert/strict';
import { abs, integerRows, sign } from './exact.js';

const ascending = (a, b) => sign(a - b);

const DISTANCES = {
  manhattan: (dx, dy) => abs(dx) + abs(dy),
  chebyshev: (dx, dy) => (abs(dx + dy) + abs(dx - dy)) / 2n,
  euclidean: (dx, dy) => dx * dx + dy * dy,
};

/** The site that a point belongs to. All are rows of integers, and a site's third is its weight, if any. */
export function ownerOf(sites, [x, y], { metric = 'euclidean', farthest = false }) {
  const costs = sites.map(
    ([sx, sy, weight = 0n]) => (DISTANCES[metric](x - sx, y - sy) - weight) * (farthest ? -1n : 1n),
  );
  return costs.reduce((best, cost, i) => (cost < costs[best] ? i : best), 0);
}

/** The winding number of rings of integer points about a point; null if it is on one. */
export function windingAt(rings, [x, y]) {
  let winding = 0;
  for (const ring of rings) {
    for (const [i, [ax, ay]] of ring.entries()) {
      const [bx, by] = ring[(i + 1) % ring.length];
      const side = sign((bx - ax) * (y - ay) - (by - ay) * (x - ax));
      if (side === 0 && (ax - x) * (bx - x) + (ay - y) * (by - y) <= 0n) return null;
      if (ay > y !== by > y && side === (by > y ? 1 : -1)) winding += side;
    }
  }
  return winding;
}

/**
 * For whole-number sites and a box on halves. Every bisector then runs along the lines, level, upright or diagonal,
 * through the half-integer points. Those cut each half-unit square into four triangles, and this checks them all.
 */
export function checkOnLattice(points, metric, { bbox, vertices, cells }) {
  const sixteenths = (row) => row.map((value) => BigInt(16 * value));
  const sites = points.map(sixteenths);
  const rings = cells.map((cell) =>
    cell.polygons.flat().map((ring) => ring.map((i) => sixteenths(vertices[i]))),
  );
  const [minX, minY, maxX, maxY] = sixteenths(bbox);
  const neighbors = points.map(() => new Set());
  const areas = points.map(() => 0);
  const owners = new Map();
  for (let x = minX + 4n; x < maxX; x += 8n) {
    for (let y = minY + 4n; y < maxY; y += 8n) {
      // biome-ignore format: a triangle a pair
      const four = [[x - 2n, y], [x, y - 2n], [x + 2n, y], [x, y + 2n]].map((point) => {
        const owner = ownerOf(sites, point, { metric });
        assert.equal(windingAt(rings[owner], point), 1, `${point} sixteenths is not in cell ${owner}`);
        owners.set(String(point), owner);
        areas[owner] += 1 / 16;
        return owner;
      });
      const touching = four.map((owner, k) => [owner, four[(k + 1) % 4]]);
      touching.push([four[0], owners.get(String([x - 6n, y]))], [four[1], owners.get(String([x, y - 6n]))]);
      for (const [a, b] of touching.filter(([p, q]) => q !== undefined && p !== q)) {
        neighbors[a].add(b);
        neighbors[b].add(a);
      }
    }
  }
  assert.deepEqual(
    cells.map((cell) => cell.area),
    areas,
  );
  assert.deepEqual(
    cells.map((cell) => cell.neighbors),
    neighbors.map((set) => [...set].sort((a, b) => a - b)),
  );
}

/** For any sites: no vertex of a cell is nearer to another site, by more than the rounding that the contract allows. */
export function checkVerticesNear(points, metric, { bbox, vertices, cells }) {
  const { rows, exponent } = integerRows([bbox, ...points, ...vertices]);
  const largest = rows[0].map(abs).sort(ascending)[3];
  const slack = largest / 10n ** 12n + (exponent < -1000 ? 20n >> BigInt(exponent + 1074) : 0n);
  const sites = rows.slice(1, 1 + points.length);
  for (const [i, cell] of cells.entries()) {
    for (const [x, y] of cell.polygons.flat(2).map((vertex) => rows[1 + points.length + vertex])) {
      const [own, least] = [i, ownerOf(sites, [x, y], { metric })].map((j) =>
        DISTANCES[metric](x - sites[j][0], y - sites[j][1]),
      );
      assert(own - least <= slack, `a vertex of cell ${i} is nearer to another site`);
    }
  }
}
