import type { Call } from '../api/request.js';
import { cloudOf } from '../cloud.js';
import { number, value } from '../words.js';
import { withPoints } from './locate.js';
import { isEarth, landLayer } from './map.js';
import { INK, scaleOf } from './palette.js';
import type { Context, Facts, Layer, Picture } from './scene.js';
import { pathsIn, Shapes } from './shapes.js';

type Properties = Record<string, unknown>;

interface Indexed {
  dimension: number;
  bbox: number[];
  vertices: number[][];
  cells: { polygons?: number[][][]; faces?: number[][]; area?: number | null; volume?: number | null }[];
}

interface Features {
  bbox: number[];
  features: { id?: unknown; properties: Properties; geometry: unknown }[];
}

interface Edge {
  kind: 'segment' | 'ray' | 'line';
  from: number[];
  to?: number[];
  direction?: number[];
}

export type Diagram = (Indexed | Features) & { edges?: Edge[] };

/** An edge with no end is drawn well past the box. */
function pathOf(
  { kind, from, to, direction = [0, 0] }: Edge,
  [minX, minY, maxX, maxY]: number[],
): number[][] {
  const reach = 8 * (Math.hypot(maxX - minX, maxY - minY) + Math.hypot(from[0] - minX, from[1] - minY));
  const along = (sign: number): number[] =>
    from.map((start, axis) => start + (sign * reach * direction[axis]) / Math.hypot(...direction));
  return [kind === 'line' ? along(-1) : from, to ?? along(1)];
}

/** GeoJSON has the sites' properties, and spherical cells cut for a flat map. JSON is less than half its size. */
export function wantsGeoJson({ inputs, options }: Call): boolean {
  const [{ cloud, properties }] = inputs.points;
  return options.surface === 'sphere' || !cloud || properties !== undefined;
}

function describe(properties: Properties): Facts {
  return Object.entries(properties)
    .filter(
      ([name, item]) =>
        item !== undefined && !(Array.isArray(item) && (name === 'polygons' || name === 'faces')),
    )
    .map(([name, item]) => [name, value(item)]);
}

/** Where the user has a property of this name, the service's has gained a suffix, and comes later. */
function ours(properties: Properties, name: string): unknown {
  return properties[Object.keys(properties).findLast((key) => key.startsWith(name)) ?? name];
}

function factsOf(sizes: (number | null)[], measure: string): Facts {
  const total = sizes.includes(null) ? null : sizes.reduce((sum: number, size) => sum + (size ?? 0), 0);
  return [
    ['sites', number(sizes.length)],
    ['cells', number(sizes.filter((size) => size !== 0).length)],
    [measure, number(total)],
  ];
}

function spacePicture({ vertices, cells }: Indexed): Picture {
  const volumes = cells.map(({ volume }) => volume ?? null);
  const scale = scaleOf('cell volume', volumes);
  const faces = cells.map((cell) => cell.faces ?? []);
  return {
    dimension: 3,
    facts: factsOf(volumes, 'volume'),
    scale,
    scene: {
      kind: 'space',
      dots: [],
      pieces: {
        vertices: cloudOf(vertices),
        faces,
        colour: scale.colour,
        look: 'cells',
        describe: (i) => describe(cells[i]),
      },
    },
  };
}

/** Planar cells, from either form of the result. */
async function cellsOf(
  diagram: Diagram,
): Promise<{ shapes: Shapes; properties: Properties[]; areas: (number | null)[] }> {
  if ('cells' in diagram) {
    const { cells, vertices } = diagram;
    const shapes = await Shapes.gather(cells, ({ polygons = [] }) => {
      const rings = polygons.length === 1 ? polygons[0] : polygons.flat();
      return rings.map((ring) => ring.map((vertex) => vertices[vertex]));
    });
    return { shapes, properties: cells, areas: cells.map(({ area }) => area ?? null) };
  }
  const shapes = await Shapes.gather(diagram.features, ({ geometry }) => pathsIn(geometry));
  const properties = diagram.features.map(({ id, properties: own }) =>
    id === undefined ? own : { id, ...own },
  );
  return { shapes, properties, areas: properties.map((own) => ours(own, 'cell_area') as number | null) };
}

export async function voronoiPicture(diagram: Diagram, context: Context): Promise<Picture> {
  if ('cells' in diagram && diagram.dimension === 3) return spacePicture(diagram);
  const { shapes, properties, areas: given } = await cellsOf(diagram);
  const inKilometres = isEarth(context.call);
  const areas = inKilometres ? given.map((area) => area && area / 1e6) : given;
  const unit = inKilometres ? ', km²' : '';
  const scale = scaleOf(`cell area${unit}`, areas);
  const isMap = context.call.options.surface === 'sphere';
  const layers: Layer[] = [
    {
      shapes,
      fill: scale.colour,
      stroke: INK.line,
      width: isMap ? 1.4 : 1,
      describe: (i) => describe(properties[i]),
    },
  ];
  if (isMap && context.call.inputs.clip) layers.unshift(await landLayer(context.client));
  else if (isMap) layers.push(await landLayer(context.client, '#0d112052', '#ffffff60'));
  if (diagram.edges)
    layers.push({
      shapes: Shapes.of(diagram.edges.map((edge) => [pathOf(edge, diagram.bbox)])),
      stroke: '#ffffff90',
      width: 0.7,
    });
  const centroids = properties.map((own) => own.centroid).filter((point) => Array.isArray(point));
  if (context.call.options.include?.includes('centroids'))
    layers.push({ dots: cloudOf(centroids), colour: INK.cool, radius: 2 });

  const [west, south, east, north] = diagram.bbox;
  const bounds = west > east ? [-180, south, 180, north] : diagram.bbox;
  const facts = factsOf(areas, `area${unit}`);
  return withPoints(context, { dimension: 2, pointCount: shapes.count }, (sites) => {
    const dots = sites
      ? [{ dots: sites, cells: shapes, colour: isMap ? INK.bright : '#0d1120aa', radius: 2.6 }]
      : [];
    return {
      dimension: 2,
      facts,
      scale,
      scene: { kind: 'plane', layers: [...layers, ...dots], bounds, isMap },
    };
  });
}
