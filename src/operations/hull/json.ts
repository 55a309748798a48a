/** A hull as JSON and as a GeoJSON feature. */
import { type Lists, listCount } from '../../base/lists.js';
import { type ByteWriter, textBytes } from '../../formats/byte-writer.js';
import type { Hull } from '../../geometry/hull/hull.js';
import type { Level } from '../../geometry/hull/topology.js';
import { type Points, pointCount } from '../../geometry/points.js';
import type { Answer } from '../../methods/hull/canonical.js';
import type { Executor } from '../../parallel/executor.js';
import { defineListTask, encodeList } from '../encode-list.js';

/** The input's indices for a stretch of positions among the hull's vertices. */
function writeVertices(
  out: ByteWriter,
  vertices: Int32Array,
  items: Int32Array,
  start: number,
  end: number,
): void {
  out.ascii('[');
  for (let at = start; at < end; at++) out.separator(at - start).integer(vertices[items[at]]);
  out.ascii(']');
}

const vertexTask = defineListTask('hull/write-vertices', (out, vertices: Int32Array, i) =>
  out.integer(vertices[i]),
);

const cornerTask = defineListTask('hull/write-corners', (out, { coordinates, dimension }: Points, i) => {
  // One past the last closes a ring.
  const at = (i * dimension) % coordinates.length;
  out.numbers(coordinates, at, at + dimension);
});

const facetTask = defineListTask(
  'hull/write-facets',
  (out, { hull, neighbors }: { hull: Hull; neighbors?: Lists }, i) => {
    const { dimension } = hull.corners;
    writeVertices(
      out.ascii('{"vertices":'),
      hull.vertices,
      hull.facets.items,
      hull.facets.offsets[i],
      hull.facets.offsets[i + 1],
    );
    out.ascii(',"normal":').numbers(hull.normals, i * dimension, (i + 1) * dimension);
    out.ascii(',"offset":').number(hull.offsets[i]).ascii(',"measure":').number(hull.measures[i]);
    if (neighbors)
      out.ascii(',"neighbors":').integers(neighbors.items, neighbors.offsets[i], neighbors.offsets[i + 1]);
    out.ascii('}');
  },
);

const simplexTask = defineListTask(
  'hull/write-simplices',
  (out, { hull, simplices }: { hull: Hull; simplices: Int32Array }, i) =>
    writeVertices(out, hull.vertices, simplices, i * hull.affineDimension, (i + 1) * hull.affineDimension),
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
    out.ascii('{"vertices":').integers(own).ascii(',"children":');
    out.integers(children.items, children.offsets[i], children.offsets[i + 1]).ascii('}');
  },
);

/** Text between lists that are still being written. */
type Piece = string | Promise<Uint8Array[]>;

async function assemble(pieces: Piece[]): Promise<Uint8Array[]> {
  return (await Promise.all(pieces)).flatMap((piece) =>
    typeof piece === 'string' ? textBytes(piece) : piece,
  );
}

/** The members of an object, without its braces. Infinities become null. */
function members(object: object): string {
  return JSON.stringify(object).slice(1, -1);
}

function resultPieces(
  executor: Executor,
  answer: Answer,
  inputCount: number,
  exclude: readonly string[],
): Piece[] {
  const { hull, neighbors, simplices, lattice, box } = answer;
  const { affineDimension, vertices, corners, volume, surfaceArea, flat } = hull;
  const { dimension } = corners;
  const pieces: Piece[] = [
    `${members({ dimension, affineDimension, pointCount: inputCount })},"vertices":[`,
    encodeList(executor, vertexTask, vertices, vertices.length),
  ];
  if (!exclude.includes('coordinates'))
    pieces.push('],"coordinates":[', encodeList(executor, cornerTask, corners, vertices.length));
  if (!exclude.includes('facets'))
    pieces.push('],"facets":[', encodeList(executor, facetTask, { hull, neighbors }, listCount(hull.facets)));
  pieces.push(
    `],${members(dimension === 2 ? { area: volume, perimeter: surfaceArea, flat } : { volume, surfaceArea, flat })}`,
  );
  if (simplices) {
    const count = simplices.length / Math.max(1, affineDimension);
    pieces.push(',"simplices":[', encodeList(executor, simplexTask, { hull, simplices }, count), ']');
  }
  if (lattice) {
    const fVector = lattice.map((level) => listCount(level.vertices));
    pieces.push(`,"lattice":{${members({ fVector })},"faces":[`);
    for (const [k, level] of lattice.entries()) {
      pieces.push(
        k > 0 ? ',[' : '[',
        encodeList(executor, faceTask, { ids: vertices, level }, fVector[k]),
        ']',
      );
    }
    pieces.push(']}');
  }
  if (box) pieces.push(`,${members({ box })}`);
  return pieces;
}

export function hullJson(
  executor: Executor,
  answer: Answer,
  input: Points,
  exclude: readonly string[],
): Promise<Uint8Array[]> {
  return assemble(resultPieces(executor, answer, pointCount(input), exclude));
}

/** By affine dimension: the type, and the brackets round its list of positions. */
const GEOMETRIES = [
  ['Point', '', ''],
  ['LineString', '[', ']'],
  ['Polygon', '[[', ']]'],
];

export function hullGeoJson(executor: Executor, answer: Answer, input: Points): Promise<Uint8Array[]> {
  const { affineDimension, corners, vertices } = answer.hull;
  const [type, open, close] = GEOMETRIES[affineDimension];
  return assemble([
    `"type":"Feature","geometry":{"type":"${type}","coordinates":${open}`,
    encodeList(executor, cornerTask, corners, vertices.length + Number(type === 'Polygon')),
    `${close}},"properties":{`,
    ...resultPieces(
      executor,
      answer,
      pointCount(input),
      answer.neighbors ? ['coordinates'] : ['coordinates', 'facets'],
    ),
    '}',
  ]);
}
