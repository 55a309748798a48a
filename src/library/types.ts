/** What the library takes and gives. Names are those of the HTTP API, with each list of objects turned into columns. */

/** Point after point, with no nesting: x0, y0, x1, y1, and so on. A typed array, or an array of numbers. */
export type Coordinates = ArrayLike<number>;

/** Many lists in one: list i is `items` from `offsets[i]` up to `offsets[i + 1]`. Lists of lists nest in the same way. */
export interface Lists<Items = Int32Array> {
  offsets: Int32Array;
  items: Items;
}

export interface RunOptions {
  /** The most threads to use. The default is one a core. */
  workers?: number;
  /** Stops the work, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** The most facets, faces, simplices or intersections. The default is 5 million. */
  maxResults?: number;
}

export interface PointOptions<Dimension extends number = number> extends RunOptions {
  /** How many coordinates a point has. */
  dimension: Dimension;
  /** `skip` passes over a point with a coordinate that is not finite. No index moves. */
  invalid?: 'error' | 'skip';
}

export interface Result {
  /** The method that ran. */
  method: string;
  warnings: { code: string; message: string }[];
}

export interface HullOptions<Dimension extends number = number> extends PointOptions<Dimension> {
  /** All give the same answer. */
  method?: 'auto' | 'incremental' | 'gift-wrap' | 'partition' | 'lattice' | 'grid' | 'divide-conquer';
  partitions?: number;
  partitioner?: 'contiguous' | 'lexicographic' | 'random' | 'bucket' | 'shell' | 'equal-volume-shell';
  merge?: 'tree' | 'levels' | 'pipeline';
  kernel?: 'incremental' | 'gift-wrap';
  /** In 2-D and 3-D, the distance within which facets merge. The default, 0, is exact. */
  tolerance?: number;
  include?: readonly ('neighbors' | 'simplices' | 'lattice' | 'box')[];
}

export type Hull<Dimension extends number = number> = Result & {
  affineDimension: number;
  /** The indices of the extreme points: ascending, or round a polygon. */
  vertices: Int32Array;
  /** Those points, in that order. */
  coordinates: Float64Array;
  /** Whole faces: a cube has six. Inside, normal . x + offset <= 0. */
  facets: {
    vertices: Lists;
    normals: Float64Array;
    offsets: Float64Array;
    measures: Float64Array;
    neighbors?: Lists;
  };
  /** Where the input does not fill its space: an orthonormal frame of its flat, and its measure there. */
  flat: { origin: number[]; basis: number[][]; measure: number } | null;
  /** The boundary, wound outward: `affineDimension` indices a simplex. */
  simplices?: Int32Array;
  /** Entry k has the k-faces, whose children index those of entry k - 1. */
  lattice?: { vertices: Lists; children: Lists }[];
  box?: { center: number[]; axes: number[][]; size: number[] };
} & (number extends Dimension ? Area | Volume : Dimension extends 2 ? Area : Volume);

interface Area {
  area: number;
  perimeter: number;
}

interface Volume {
  volume: number;
  surfaceArea: number;
}

export interface DistanceOptions<Dimension extends number = number> extends PointOptions<Dimension> {
  /** On the sphere a point is longitude and latitude, in degrees. */
  surface?: 'plane' | 'sphere';
  /** Of the sphere. The default is the Earth's, in metres. */
  radius?: number;
  metric?: 'euclidean' | 'manhattan' | 'chebyshev';
}

export interface VoronoiOptions<Dimension extends number = number> extends DistanceOptions<Dimension> {
  /** The least of each coordinate, and then the greatest. */
  bbox?: ArrayLike<number>;
  clip?: PolygonInput;
  /** One a site: the power diagram. */
  weights?: ArrayLike<number>;
  farthest?: boolean;
  method?: 'auto' | 'incremental' | 'inversion';
  include?: readonly ('neighbors' | 'centroids' | 'edges')[];
}

/** Cell i belongs to site i. */
interface Cells {
  /** For a repeated site, which has an empty cell, the site that stands for it; else -1. */
  duplicateOf: Int32Array;
  neighbors?: Lists;
  /** NaN for an empty cell. */
  centroids?: Float64Array;
}

export interface Regions extends Result {
  bbox: number[];
  vertices: Float64Array;
  /** A cell lists polygons, a polygon its shell and holes, and a ring indices into `vertices`. Rings are not closed. */
  cells: Cells & { polygons: Lists<Lists<Lists>>; areas: Float64Array };
  /** The unclipped diagram, with two sites an edge. A segment has `to`, the others `direction`; the unused one is NaN. */
  edges?: {
    sites: Int32Array;
    kinds: ('segment' | 'ray' | 'line')[];
    from: Float64Array;
    to: Float64Array;
    direction: Float64Array;
  };
}

export interface SpaceRegions extends Result {
  bbox: number[];
  vertices: Float64Array;
  /** A cell lists faces, and a face indices into `vertices`, counter-clockwise from outside. */
  cells: Cells & { faces: Lists<Lists>; volumes: Float64Array };
}

export type Voronoi<Dimension extends 2 | 3 = 2 | 3> = Dimension extends 2 ? Regions : SpaceRegions;

export interface TriangulationOptions extends PointOptions {
  method?: 'delaunay' | 'funnel';
  /** Index after index, two an edge that must appear. */
  edges?: ArrayLike<number>;
  partitions?: number;
  funnelMerge?: 'local' | 'global-sort';
  include?: readonly 'neighbors'[];
}

export interface Triangulation extends Result {
  affineDimension: number;
  /** `dimension + 1` indices a simplex, positively oriented. */
  simplices: Int32Array;
  /** For each entry of `simplices`, the simplex opposite that vertex, or -1. */
  neighbors?: Int32Array;
  /** Pairs of a repeated point and the point kept for it. */
  duplicates: Int32Array;
}

export type NearestOptions = DistanceOptions;

export interface Nearest extends Result {
  /** A site for each query; -1 for a skipped query. */
  nearest: Int32Array;
  distances: Float64Array;
}

export interface SegmentIntersectionsOptions extends RunOptions, Pick<PointOptions, 'invalid'> {
  /** A second set of segments. Only pairs across the two then count. */
  others?: Coordinates;
}

export interface SegmentIntersections extends Result {
  /** Two indices an intersection. */
  segments: Int32Array;
  kinds: ('cross' | 'touch' | 'overlap')[];
  points: Float64Array;
  /** Where each overlap ends, and NaN for the other kinds. */
  ends: Float64Array;
}

export type BooleanOp = 'union' | 'intersection' | 'difference' | 'xor';

export interface Expression<Operand> {
  op: BooleanOp;
  operands: readonly (Operand | Expression<Operand>)[];
}

export type PolygonBooleanOptions = RunOptions & Pick<PointOptions, 'invalid'>;

/** A polygon is a run of rings, its shell first, and a ring is a run of points. Each array of offsets has a closing entry. */
export interface Polygons extends Result {
  coordinates: Float64Array;
  /** In points. Rings are closed. */
  ringOffsets: Int32Array;
  polygonOffsets: Int32Array;
  area: number;
}

/** Flat arrays as in `Polygons`, which without offsets are one ring, or one polygon; a GeoJSON object; or WKT. */
export type PolygonInput =
  | { coordinates: Coordinates; ringOffsets?: ArrayLike<number>; polygonOffsets?: ArrayLike<number> }
  | GeoJson
  | string;

type GeoJson = { type: string } | { type: string; [member: string]: unknown };

export interface SolidBooleanOptions extends RunOptions {
  include?: readonly 'polygons'[];
}

export interface Solid extends Result {
  vertices: Float64Array;
  /** Three indices a triangle, counter-clockwise from outside. */
  faces: Int32Array;
  volume: number;
  surfaceArea: number;
  /** The adjacent triangles of one plane, joined. A polygon lists its boundary and its holes. */
  polygons?: { rings: Lists<Lists>; normals: Float64Array; neighbors: Lists };
}

/** A closed mesh. Its faces are three indices a triangle, or lists of any length, counter-clockwise from outside. */
export interface SolidInput {
  vertices: Coordinates;
  faces: ArrayLike<number> | { offsets: ArrayLike<number>; items: ArrayLike<number> };
}
