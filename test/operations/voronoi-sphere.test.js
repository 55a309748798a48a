import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { answerOf, assertSameAnswer, useServer } from '../support/server.js';
import {
  areaOnSphere,
  boxPolygon,
  checkGlobe,
  checkMap,
  chord,
  covers,
  direction,
  placeOf,
  polygonsOf,
  sum,
  uniformPlaces,
} from '../support/sphere.js';

const server = useServer();
const { PI } = Math;
const RUNS = 30;
const random = seeded(1);
const PROBES = uniformPlaces(25, random);
const range = (count) => Array.from({ length: count }, (_, i) => i);
const areasOf = ({ cells }) => cells.map(({ area }) => area);
const near = (values, digits = 12) => values.map((value) => expect.closeTo(value, digits));

function globe(points, options = {}) {
  return server.ok('/v1/voronoi', {
    points,
    surface: 'sphere',
    radius: 1,
    include: ['neighbors', 'centroids'],
    ...options,
  });
}

const map = (points, options = {}) => globe(points, { format: 'geojson', ...options });

async function checkAll(points, probes = PROBES) {
  const result = await globe(points);
  checkGlobe(points, result);
  assertSameAnswer(await globe(points, { method: 'inversion' }), result);
  const drawn = await map(points);
  checkMap(points, drawn, probes);
  return { ...result, ...drawn };
}

describe('few sites', () => {
  test('one has the whole sphere: an empty ring, or the whole map', async () => {
    const { cells, vertices, features } = await checkAll([
      [10, 20],
      [370, 20],
    ]);
    expect(vertices).toEqual([]);
    expect(cells).toEqual([
      { site: 0, polygons: [[[]]], area: 4 * PI, neighbors: [], centroid: [10, 20] },
      { site: 1, polygons: [], area: 0, duplicateOf: 0, neighbors: [], centroid: null },
    ]);
    expect(features[0].geometry.coordinates).toEqual(boxPolygon([-180, -90, 180, 90]));
  });

  test('two that mirror each other have the northern and the southern half', async () => {
    const result = await checkAll([
      [0, 20],
      [0, -20],
    ]);
    expect(areasOf(result)).toEqual([2 * PI, 2 * PI]);
    expect(result.vertices).toEqual([
      [0, 0],
      [90, 0],
      [180, 0],
      [-90, 0],
    ]);
    expect(result.cells.map(({ centroid }) => centroid)).toEqual([
      [0, 90],
      [0, -90],
    ]);
  });

  test('three on the equator have lunes', async () => {
    const result = await checkAll([
      [0, 0],
      [60, 0],
      [180, 0],
    ]);
    expect(areasOf(result)).toEqual(near([(4 * PI) / 3, PI, (5 * PI) / 3]));
    expect(result.cells.map(({ centroid }) => centroid)).toEqual([
      [-30, 0],
      [75, 0],
      [-165, 0],
    ]);
  });

  test('four in one hemisphere have the areas that SciPy gives', async () => {
    // biome-ignore format: a point a line
    const points = [
      [0.88610999, -0.42383021, 0.18755541],
      [0.51980039, -0.72622668, 0.4498915],
      [0.56540011, -0.81629197, -0.11827989],
      [0.69659682, -0.69972598, 0.15854467],
    ].map(placeOf);
    const result = await checkAll(points);
    expect(result.vertices).toHaveLength(4);
    expect(areasOf(result)).toEqual(near([4.1070927, 4.0148201, 4.2980105, 0.1464472], 6));
  });
});

describe('degenerate sites', () => {
  const city = (count, size) => range(count).map(() => [13.4 + size * random(), 52.5 + size * random()]);
  const FAMILIES = {
    'the poles': [
      [0, 90],
      [77, 90],
      [0, -90],
      [-5, -90],
    ],
    'an octahedron': [
      [0, 90],
      [0, -90],
      [0, 0],
      [90, 0],
      [180, 0],
      [-90, 0],
    ],
    'a parallel': range(90).map((i) => [4 * i, 40]),
    'the equator': range(24).map((i) => [15 * i, 0]),
    'sites a metre apart on the equator': range(10).map((i) => [1e-5 * (i - 2), 0]),
    'a meridian': range(19).map((i) => [0, 10 * i - 90]),
    'a slanted meridian': range(17).map((i) => [33.3, 10 * i - 80]),
    'a small circle': range(40).map((i) => placeOf([3, Math.cos(i), Math.sin(i)])),
    'the antimeridian': [
      [180, 10],
      [-180, 10],
      [179, -20],
      [-179, -20],
      [180, -60],
      [540, 70],
    ],
    'a street of sites a metre apart': range(30).map((i) => [13.4 + 1e-5 * i, 52.5 + 7e-6 * i]),
    'sites an ulp apart': [
      ...range(9).map((i) => [100 + 2 ** -46 * (i % 3), 70 + 2 ** -46 * Math.floor(i / 3)]),
      [0, 0],
    ],
    'a crowd at each pole': range(40).map((i) => [360 * random(), (i % 2 ? 1 : -1) * (90 - 1e-6 * random())]),
    'a city': city(200, 0.1),
  };
  test.each(Object.keys(FAMILIES))('%s', (name) => checkAll(FAMILIES[name]));

  test('sites centimetres apart each lie in their own cell on the map', async () => {
    const points = city(300, 3e-6);
    const { cells, features } = await checkAll(points);
    expect(cells.every(({ area }) => area > 0)).toBe(true);
    expect(points.filter((point, i) => !covers(polygonsOf(features[i].geometry), point))).toEqual([]);
  });

  test.each([10, 2 ** -23])('a site of a graticule with step %d has four neighbours', async (step) => {
    const points = range(49).map((i) => [20 + step * (i % 7), 10 + step * Math.floor(i / 7)]);
    const { cells } = await checkAll(points);
    expect(cells[24].neighbors).toEqual([17, 23, 25, 31]);
    expect(chord(direction(cells[24].centroid), direction(points[24]))).toBeLessThan(step / 500);
  });

  const lattice = fc.tuple(fc.integer({ min: -8, max: 8 }), fc.integer({ min: -4, max: 4 }));
  const sites = fc
    .tuple(
      fc.array(lattice, { minLength: 1, maxLength: 14 }),
      fc.constantFrom([0, 0], [180, 0], [180, 45], [0, 90], [-71.3, -90], [13.4, 52.5]),
      fc.constantFrom(45, 22.5, 1, 0.1, 1e-4, 1e-7),
    )
    .map(([steps, [lon, lat], size]) =>
      steps.map(([i, j]) => [lon + size * i, Math.max(-90, Math.min(90, lat + size * j))]),
    );

  test('any lattice tiles the globe and the map, by either method', () =>
    fc.assert(
      fc.asyncProperty(sites, async (points) => void (await checkAll(points))),
      { numRuns: RUNS, seed: 1 },
    ));

  test('any lattice tiles a box', () => {
    const boxes = fc.constantFrom(
      [-45, -45, 45, 45],
      [170, -90, -170, 90],
      [-180, 67.5, 180, 90],
      [13, 52, 14, 53],
      [0, -90, 180, 0],
    );
    const property = fc.asyncProperty(sites, boxes, async (points, bbox) => {
      const [west, south, east, north] = bbox;
      const parts =
        west < east
          ? [bbox]
          : [
              [west, south, 180, north],
              [-180, south, east, north],
            ];
      checkMap(points, await map(points, { bbox }), PROBES, parts.map(boxPolygon));
    });
    return fc.assert(property, { numRuns: RUNS, seed: 2 });
  });
});

describe('regions', () => {
  const wavy = (count, radius, [x, y]) =>
    range(count + 1).map((i) => {
      const angle = (2 * PI * (i % count)) / count;
      const reach = radius * (1 + 0.2 * Math.sin(17 * angle));
      return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
    });
  const country = [[wavy(900, 30, [20, 35]), wavy(80, 0.5, [20, 35])], [wavy(60, 5, [-60, -40])]];
  const clip = { type: 'MultiPolygon', coordinates: country };

  test('cells tile a clip with a hole and an island, and those inside skip the overlay', async () => {
    const points = uniformPlaces(1500, random).map(([x, y]) => [x / 2, y]);
    const result = await map(points, { clip });
    checkMap(points, result, [...range(30).map((i) => [2 * i - 10.1, 35.1]), [-60, -40]], country);
    const { overlaid } = result.timing.phases.find(({ name }) => name === 'draw').counts;
    expect(overlaid).toBeLessThan(0.8 * result.features.filter(({ geometry }) => geometry).length);
  });

  test("a cell's parts inside and outside a clip add up, and an uncut cell keeps its centroid", async () => {
    const points = uniformPlaces(60, random);
    const shell = country[0][0];
    const [whole, ...parts] = await Promise.all(
      [undefined, [shell], [...boxPolygon([-180, -90, 180, 90]), shell]].map((coordinates) =>
        globe(points, coordinates && { clip: { type: 'Polygon', coordinates } }),
      ),
    );
    expect(points.map((_, i) => parts[0].cells[i].area + parts[1].cells[i].area)).toEqual(
      near(areasOf(whole), 11),
    );
    for (const [i, { centroid }] of whole.cells.entries()) {
      if (parts[0].cells[i].area > 0 && parts[1].cells[i].area > 0) continue;
      const part = parts[+(parts[1].cells[i].area > 0)].cells[i];
      expect(chord(direction(part.centroid), direction(centroid))).toBeLessThan(1e-10);
    }
  });

  test('every vertex where cells meet in a box is on their bisector, and is shared', async () => {
    const points = [
      [0, 30],
      [25, 60],
    ];
    const { cells, vertices, bbox } = await globe(points, { bbox: [-20, 20, 50, 70] });
    const [first, second] = cells.map(({ polygons }) => polygons[0][0]);
    const shared = first.filter((vertex) => second.includes(vertex));
    expect(shared.length).toBeGreaterThan(10);
    for (const vertex of shared) {
      const [a, b] = points.map((point) => chord(direction(point), direction(vertices[vertex])));
      expect(Math.abs(a - b)).toBeLessThan(1e-13);
    }
    expect(bbox).toEqual([-20, 20, 50, 70]);
  });

  test('neighbours share an edge inside the region, across the antimeridian too', async () => {
    const points = [
      [170, 0],
      [-170, 0],
      [0, 0],
    ];
    const neighbors = async (bbox) => (await globe(points, { bbox })).cells.map((cell) => cell.neighbors);
    expect(await neighbors([160, -10, -160, 10])).toEqual([[1], [0], []]);
    expect(await neighbors([0, -10, 180, 10])).toEqual([[2], [], [0]]);
  });

  test('a clip may run past the antimeridian, and applies together with a box', async () => {
    const past = { type: 'Polygon', coordinates: boxPolygon([170, -10, 200, 10]) };
    const points = uniformPlaces(200, random);
    const result = await map(points, { clip: past });
    expect(result.bbox).toEqual([170, -10, -160, 10]);
    checkMap(
      points,
      result,
      [
        [175, 1],
        [-165, 1],
        [0, 0],
      ],
      [
        [170, -10, 180, 10],
        [-180, -10, -160, 10],
      ].map(boxPolygon),
    );
    const both = await globe(points, { clip: past, bbox: [-170, 0, 0, 50] });
    expect(sum(areasOf(both))).toBeCloseTo(areaOnSphere([boxPolygon([-170, 0, -160, 10])]), 13);
    expect(sum(areasOf(await globe(points, { clip: past, bbox: [0, 0, 10, 10] })))).toBe(0);
  });

  test('a box a metre wide keeps nine digits', async () => {
    const points = range(20).map(() => [13.4 + 1e-5 * random(), 52.5 + 1e-5 * random()]);
    const bbox = [13.4, 52.5, 13.40001, 52.50001];
    const [width, height] = [bbox[2] - bbox[0], bbox[3] - bbox[1]].map((side) => (side * PI) / 180);
    const expected = width * height * Math.cos((52.500005 * PI) / 180);
    expect(sum(areasOf(await globe(points, { bbox }))) / expected).toBeCloseTo(1, 9);
  });
});

describe('the request', () => {
  test('the answer is the same for any method and number of workers', async () => {
    const graticule = range(60 * 59).map((i) => [6 * (i % 60), 3 * Math.floor(i / 60) - 87]);
    const points = [...graticule, ...uniformPlaces(6000, random).map(([x, y]) => [x / 4, y])];
    const texts = [];
    for (const options of [{}, { workers: 1 }, { method: 'inversion' }]) {
      const result = await globe(points, options);
      expect(result.method).toBe(options.method ?? 'incremental');
      expect(sum(areasOf(result))).toBeCloseTo(4 * PI, 10);
      texts.push(JSON.stringify(answerOf(result)));
    }
    expect(new Set(texts).size).toBe(1);
  });

  test('areas are square metres unless a radius is given, and null if they overflow', async () => {
    expect(areasOf(await globe([[0, 0]], { radius: undefined }))).toEqual([4 * PI * 6371008.8 ** 2]);
    const { cells, warnings } = await globe(
      [
        [0, 0],
        [0, 0],
        [5, 5],
      ],
      { radius: 1e200 },
    );
    expect([cells.map(({ area }) => area), warnings[0].code]).toEqual([[null, 0, null], 'measure-overflow']);
  });

  test('repeats may show the same cell, and skipped points have none', async () => {
    const points = [
      [0, 90],
      [null, 0],
      [50, 90],
      [0, 0],
    ];
    const { features } = await map(points, { duplicates: 'repeat', invalid: 'skip' });
    expect(features[1].geometry).toBeNull();
    expect(features[2].geometry).toEqual(features[0].geometry);
    expect(features[2].properties.duplicate_of).toBe(0);
  });

  test('WKT and SVG are drawn on the map too', async () => {
    const points = [
      [90, 0],
      [270, 0],
    ];
    expect(await globe(points, { format: 'wkt', include: [] })).toMatch(
      /POLYGON \(\(0 -90, 180 -90, 180 0, 180 90, 0 90, 0 0, 0 -90\)\)/,
    );
    expect(await globe(points, { format: 'svg', include: [], bbox: [100, -9, -100, 9] })).toMatch(
      /<svg.*<path.*<path/s,
    );
  });

  test.each([
    [
      {
        points: [
          [0, 0],
          [40, -100],
        ],
      },
      '/points/1/1',
      /Site 1 has latitude -100.*swapped/,
    ],
    [{ points: [[0, 0, 1]] }, '/points', /dimension=2/],
    [{ bbox: [0, 10, 5, 5] }, '/bbox', /south < north/],
    [{ bbox: [0, 0, 5, 91] }, '/bbox', /<= 90/],
    [{ clip: { type: 'Polygon', coordinates: boxPolygon([0, 0, 5e5, 5e6]) } }, '/clip', /off the globe/],
    [{ clip: { type: 'Polygon', coordinates: boxPolygon([0, 0, 5, 0]) } }, '/clip', /no area/],
    [{ metric: 'manhattan' }, '/metric', /only in the plane/],
    [{ farthest: true }, '/farthest', /only in the plane/],
    [{ weights: [1] }, '/weights', /only in the plane/],
    [{ include: ['edges'] }, '/include', /only in the plane/],
    [{ radius: 0 }, '/radius', /radius/],
    [{ surface: 'plane', radius: 1 }, '/radius', /surface=sphere/],
  ])('%j is refused', async (given, pointer, detail) => {
    const { status, body } = await server.post('/v1/voronoi', {
      points: [[0, 0]],
      surface: 'sphere',
      ...given,
    });
    expect([status, body.pointer]).toEqual([400, pointer]);
    expect(body.detail).toMatch(detail);
  });
});

test.each([
  [250, 280, -110, -80],
  [170, 190, 170, -170],
  [0, 360, -180, 180],
  [-200, 0, 160, 0],
  [-180, 10, -180, 10],
])(
  'a box from longitude %d to %d is reported from %d to %d, where its cells are',
  async (from, to, west, east) => {
    const points = [
      [10, 20],
      [-100, 40],
    ];
    const given = await globe(points, { bbox: [from, 30, to, 45] });
    expect(given.bbox).toEqual([west, 30, east, 45]);
    assertSameAnswer(given, await globe(points, { bbox: given.bbox }));
  },
);
