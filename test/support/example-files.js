/** The files that the manual's examples name, small enough to have known answers. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

const QUADS = [
  [0, 1, 3, 2],
  [4, 6, 7, 5],
  [0, 4, 5, 1],
  [2, 3, 7, 6],
  [0, 2, 6, 4],
  [1, 5, 7, 3],
];

function cubeCorners(from, to) {
  return Array.from({ length: 8 }, (_, i) => [4, 2, 1].map((bit) => (i & bit ? to : from)));
}

function cubeStl(from, to) {
  const corners = cubeCorners(from, to);
  const facets = QUADS.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]).map(
    (triangle) =>
      `facet normal 0 0 0\nouter loop\n${triangle.map((i) => `vertex ${corners[i].join(' ')}\n`).join('')}endloop\nendfacet\n`,
  );
  return `solid cube\n${facets.join('')}endsolid cube\n`;
}

function box(west, south, east, north) {
  const ring = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
  return { type: 'Polygon', coordinates: [ring] };
}

function collection(...geometries) {
  const features = geometries.map((geometry, i) => ({
    type: 'Feature',
    properties: { name: `n${i}` },
    geometry,
  }));
  return JSON.stringify({ type: 'FeatureCollection', features });
}

const STORES = 'name,lon,lat\nParis,2.35,48.86\nLyon,4.83,45.76\nBordeaux,-0.58,44.84\nNantes,-1.55,47.22\n';
const PLACES = collection(
  ...[
    [2, 48],
    [5, 45],
    [-1, 44],
  ].map((coordinates) => ({ type: 'Point', coordinates })),
);

const FILES = {
  'part.stl': cubeStl(0, 2),
  'tool.stl': cubeStl(1, 3),
  'scan.xyz.gz': gzipSync(
    cubeCorners(0, 2)
      .map((corner) => `${corner.join(' ')} 255 0 0\n`)
      .join(''),
  ),
  'points.f64': Float64Array.from(cubeCorners(0, 1).flat()),
  'stores.csv': STORES,
  'customers.geojson': PLACES,
  'depots.csv': 'x,y,capacity\n1,2,4\n3,2,0\n',
  'country.geojson': collection(box(-4, 43, 7, 51)),
  'districts.geojson': collection(box(-4, 43, 2, 51), box(2, 43, 7, 51)),
  'lakes.wkt': 'POLYGON ((0 46, 1 46, 1 47, 0 47, 0 46))',
  'roads.wkt': 'LINESTRING (-2 45, 4 48)',
  'rivers.wkt': 'LINESTRING (0 49, 2 44)',
};

/** Gives a new folder that holds them, and hands `onDone` the function that removes it. */
export function exampleFolder(onDone) {
  const folder = mkdtempSync(join(tmpdir(), 'facetry-'));
  onDone(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, name), content);
  return folder;
}
