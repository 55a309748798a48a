/** Checks of spherical diagrams by brute force, which share no code with src/. */
import { validityOf } from './geos.js';

const RADIANS = Math.PI / 180;

export function assert(condition, message) {
  if (!condition) throw new Error(message());
}

export function direction([lon, lat]) {
  const [x, y] = [(lon % 360) * RADIANS, lat * RADIANS];
  return [Math.cos(y) * Math.cos(x), Math.cos(y) * Math.sin(x), Math.sin(y)];
}

export function placeOf([x, y, z]) {
  return [Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.hypot(x, y)) / RADIANS];
}

export const chord = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
export const sum = (values) => values.reduce((total, value) => total + value, 0);

export function uniformPlaces(count, random) {
  return Array.from({ length: count }, () => [360 * random() - 180, Math.asin(2 * random() - 1) / RADIANS]);
}

/** Whether a point is on `own`'s side of every bisector, or within `slack` radians of it, or within what rounding the sites can move it. */
function isNearest(point, own, sites, slack) {
  return sites.every((other) => {
    const lead = sum(point.map((part, k) => part * (other[k] - own[k])));
    return lead <= 4e-15 + slack * chord(own, other);
  });
}

const edgesOf = (ring) => ring.map((from, i) => [from, ring[(i + 1) % ring.length]]);

/** An unclipped JSON result on the unit sphere, with neighbours. */
export function checkGlobe(points, { vertices, cells }) {
  const sites = points.map(direction);
  const corners = vertices.map(direction);
  const owners = new Map();
  for (const { site, polygons, area, duplicateOf } of cells) {
    if (duplicateOf !== undefined) {
      assert(
        duplicateOf < site && chord(sites[site], sites[duplicateOf]) < 2e-15,
        () => `${site} is no repeat`,
      );
      assert(area === 0 && polygons.length === 0, () => `repeat ${site} has a cell`);
      continue;
    }
    assert(polygons.length === 1 && polygons[0].length === 1, () => `site ${site} has lost its cell`);
    const [[ring]] = polygons;
    assert(ring.length >= 3 || vertices.length === 0, () => `cell ${site} has ${ring.length} vertices`);
    for (const [from, to] of edgesOf(ring)) {
      assert(
        isNearest(corners[from], sites[site], sites, 3e-12),
        () => `vertex ${from} is outside cell ${site}`,
      );
      assert(chord(corners[from], corners[to]) < 2 - 1e-7, () => `cell ${site} has an arc of 180 degrees`);
      assert(!owners.has(`${from},${to}`), () => `two cells have the arc ${from},${to}`);
      owners.set(`${from},${to}`, site);
    }
  }
  for (const { site, polygons, neighbors } of cells) {
    const beyond = edgesOf(polygons[0]?.[0] ?? []).map(([from, to]) => owners.get(`${to},${from}`));
    const expected = [...new Set(beyond)].sort((a, b) => a - b);
    assert(
      !beyond.includes(undefined) && `${expected}` === `${neighbors}`,
      () => `neighbours of ${site}: ${neighbors}, not ${expected}`,
    );
  }
  const total = sum(cells.map(({ area }) => area));
  assert(Math.abs(total - 4 * Math.PI) < 1e-10, () => `the areas sum to ${total}`);
}

/** A geometry's polygons, with closed rings. */
export function polygonsOf(geometry) {
  return geometry === null ? [] : geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
}

/** The signed area on the unit sphere of a closed ring whose edges are straight on the map. */
function ringArea(ring) {
  return sum(
    ring.slice(1).map(([x1, y1], i) => {
      const [x0, y0] = ring[i];
      const half = ((y1 - y0) * RADIANS) / 2;
      return (
        (x0 - x1) * RADIANS * Math.sin(((y0 + y1) * RADIANS) / 2) * (half === 0 ? 1 : Math.sin(half) / half)
      );
    }),
  );
}

/** Of valid polygons, wound either way. */
export function areaOnSphere(polygons) {
  return sum(
    polygons.flatMap((rings) => rings.map((ring, i) => (i === 0 ? 1 : -1) * Math.abs(ringArea(ring)))),
  );
}

function mapArea(ring) {
  return sum(ring.slice(1).map(([x1, y1], i) => ((ring[i][0] - x1) * (ring[i][1] + y1)) / 2));
}

export function covers(polygons, [x, y]) {
  let inside = false;
  for (const ring of polygons.flat()) {
    for (let i = 1; i < ring.length; i++) {
      const [[x0, y0], [x1, y1]] = [ring[i - 1], ring[i]];
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0)) inside = !inside;
    }
  }
  return inside;
}

export function boxPolygon([west, south, east, north]) {
  // biome-ignore format: a ring
  return [[[west, south], [east, south], [east, north], [west, north], [west, south]]];
}

export const WORLD = [boxPolygon([-180, -90, 180, 90])];

/** GeoJSON cells on the unit sphere are valid, tile `region`, and hold the `probes` that brute force gives them. */
export function checkMap(points, { features }, probes, region = WORLD) {
  const sites = points.map(direction);
  const cells = features.map(({ geometry }) => polygonsOf(geometry));
  for (const [site, polygons] of cells.entries()) {
    const { cell_area: area } = features[site].properties;
    // A piece strays from its arc by at most 2^-9 degrees, and a cell's rim is under 2 pi.
    assert(
      Math.abs(areaOnSphere(polygons) - area) < 2.2e-4,
      () => `cell ${site} is drawn with area ${areaOnSphere(polygons)}, not ${area}`,
    );
    if (polygons.length === 0) continue;
    assert(validityOf(polygons) === 'Valid Geometry', () => `cell ${site}: ${validityOf(polygons)}`);
    assert(
      polygons.flat(2).every(([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 90),
      () => `cell ${site} is off the map`,
    );
  }
  const drawn = sum(cells.flat(2).map(mapArea));
  const whole = sum(
    region.flatMap((rings) => rings.map((ring, i) => (i === 0 ? 1 : -1) * Math.abs(mapArea(ring)))),
  );
  assert(Math.abs(drawn - whole) < 1e-8, () => `the cells cover ${drawn} square degrees of ${whole}`);
  const total = sum(features.map(({ properties }) => properties.cell_area));
  const expected = areaOnSphere(region);
  assert(
    Math.abs(total - expected) < 1e-9 * expected + 1e-20,
    () => `the areas sum to ${total}, not ${expected}`,
  );
  for (const probe of probes) {
    const holders = cells.flatMap((polygons, site) => (covers(polygons, probe) ? [site] : []));
    assert(holders.length === +covers(region, probe), () => `${probe} is in the cells [${holders}]`);
    for (const site of holders)
      assert(
        isNearest(direction(probe), sites[site], sites, 2 ** -9 * RADIANS),
        () => `${probe} is wrongly in cell ${site}`,
      );
  }
}
