/** A hull as JSON and as a GeoJSON feature. */
import { type Lists, listCount } from '../../base/lists.js';
import { Phrase } from '../../formats/byte-writer.js';
import type { Hull } from '../../geometry/hull/hull.js';
import type { Level } from '../../geometry/hull/topology.js';
import type { Points } from '../../geometry/points.js';
import type { Answer } from '../../methods/hull/canonical.js';
import { defineDocument, defineListTask, type Pen } from '../encode-list.js';

const vertexTask = defineListTask('hull/write-vertices', (out, vertices: Int32Array, i) =>
  out.integer(vertices[i]),
);

const cornerTask = defineListTask('hull/write-corners', (out, { coordinates, dimension }: Points, i) => {
  // One past the last closes a ring.
  const at = (i * dimension) % coordinates.length;
  out.numbers(coordinates, at, at + dimension);
});

const VERTICES = new Phrase('{"vertices":');
const NORMAL = new Phrase(',"normal":');
const OFFSET = new Phrase(',"offset":');
const MEASURE = new Phrase(',"measure":');
const NEIGHBORS = new Phrase(',"neighbors":');

const facetTask = defineListTask(
  'hull/write-facets',
  (out, { hull, neighbors }: { hull: Hull; neighbors?: Lists }, i) => {
    const { dimension } = hull.corners;
    const { items, offsets } = hull.facets;
    out.phrase(VERTICES).picked(hull.vertices, items, offsets[i], offsets[i + 1]);
    out.phrase(NORMAL).numbers(hull.normals, i * dimension, (i + 1) * dimension);
    out.phrase(OFFSET).number(hull.offsets[i]).phrase(MEASURE).number(hull.measures[i]);
    if (neighbors)
      out.phrase(NEIGHBORS).integers(neighbors.items, neighbors.offsets[i], neighbors.offsets[i + 1]);
    out.ascii('}');
  },
);

const simplexTask = defineListTask(
  'hull/write-simplices',
  (out, { hull, simplices }: { hull: Hull; simplices: Int32Array }, i) =>
    out.picked(hull.vertices, simplices, i * hull.affineDimension, (i + 1) * hull.affineDimension),
);

const faceTask = defineListTask(
  'hull/write-faces',
  (out, { ids, level }: { ids: Int32Array; level: Level }, i) => {
    const { vertices, children } = level;
    // A polygon's positions go round it, so its indices do not ascend with them.
    const own = vertices.items
      .slice(vertices.offsets[i], vertices.offsets[i + 1])
      .map((position) => ids[position])
      .sort();
    out.phrase(VERTICES).integers(own).ascii(',"children":');
    out.integers(children.items, children.offsets[i], children.offsets[i + 1]).ascii('}');
  },
);

/** The members of an object, without its braces. Infinities become null. */
function members(object: object): string {
  return JSON.stringify(object).slice(1, -1);
}

interface Result {
  answer: Answer;
  pointCount: number;
  exclude: readonly string[];
}

function countElements({ answer: { hull, simplices, lattice = [] } }: Result): number {
  const faces = lattice.reduce((sum, level) => sum + listCount(level.vertices), 0);
  const rows = (simplices?.length ?? 0) / Math.max(1, hull.affineDimension);
  return hull.vertices.length + listCount(hull.facets) + rows + faces;
}

function composeResult(pen: Pen, { answer, pointCount, exclude }: Result): void {
  const { hull, neighbors, simplices, lattice, box } = answer;
  const { affineDimension, vertices, corners, volume, surfaceArea, flat } = hull;
  const { dimension } = corners;
  pen.text(
    `"dimension":${dimension},"affineDimension":${affineDimension},"pointCount":${pointCount},"vertices":[`,
  );
  pen.list(vertexTask, vertices, vertices.length);
  if (!exclude.includes('coordinates')) {
    pen.text('],"coordinates":[');
    pen.list(cornerTask, corners, vertices.length);
  }
  if (!exclude.includes('facets')) {
    pen.text('],"facets":[');
    pen.list(facetTask, { hull, neighbors }, listCount(hull.facets));
  }
  pen.text(
    `],${members(dimension === 2 ? { area: volume, perimeter: surfaceArea, flat } : { volume, surfaceArea, flat })}`,
  );
  if (simplices) {
    pen.text(',"simplices":[');
    pen.list(simplexTask, { hull, simplices }, simplices.length / Math.max(1, affineDimension));
    pen.text(']');
  }
  if (lattice) {
    const fVector = lattice.map((level) => listCount(level.vertices));
    pen.text(`,"lattice":{${members({ fVector })},"faces":[`);
    for (const [k, level] of lattice.entries()) {
      pen.text(k > 0 ? ',[' : '[');
      pen.list(faceTask, { ids: vertices, level }, fVector[k]);
      pen.text(']');
    }
    pen.text(']}');
  }
  if (box) pen.text(`,${members({ box })}`);
}

/** By affine dimension: the type, and the brackets round its list of positions. */
const GEOMETRIES = [
  ['Point', '', ''],
  ['LineString', '[', ']'],
  ['Polygon', '[[', ']]'],
];

function composeFeature(pen: Pen, result: Result): void {
  const { affineDimension, corners, vertices } = result.answer.hull;
  const [type, open, close] = GEOMETRIES[affineDimension];
  pen.text(`"type":"Feature","geometry":{"type":"${type}","coordinates":${open}`);
  pen.list(cornerTask, corners, vertices.length + Number(type === 'Polygon'));
  pen.text(`${close}},"properties":{`);
  composeResult(pen, result);
  pen.text('}');
}

export const hullJson = defineDocument('hull/write-json', composeResult, countElements);
export const hullGeoJson = defineDocument('hull/write-feature', composeFeature, countElements);
