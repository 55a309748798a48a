/** What a result is turned into for a view to draw. */
import type { Client } from '../api/client.js';
import type { Call } from '../api/request.js';
import type { Cloud } from '../cloud.js';
import { value } from '../words.js';
import type { Scale } from './palette.js';
import type { Shapes } from './shapes.js';

export type Facts = [name: string, text: string][];

/** A fact for each of an object's members. */
export function factsIn(members: object): Facts {
  return Object.entries(members).map(([name, item]) => [name, value(item)]);
}

/** One colour for all, or one for each index. */
export type Paint = string | ((index: number) => string);

export function colourOf(paint: Paint, index: number): string {
  return typeof paint === 'string' ? paint : paint(index);
}

/** What the pointer can ask about. */
export type Describe = (index: number) => Facts;

export interface ShapeLayer {
  shapes: Shapes;
  /** Without it the paths are lines. */
  fill?: Paint;
  stroke?: Paint;
  width?: number;
  describe?: Describe;
}

export interface DotLayer {
  dots: Cloud;
  colour: Paint;
  radius: number;
  /** A cell for each dot, which the dot shrinks to fit. */
  cells?: Shapes;
  describe?: Describe;
}

/** From the bottom up. */
export type Layer = ShapeLayer | DotLayer;

export interface PlaneScene {
  kind: 'plane';
  layers: Layer[];
  /** By default, those of everything. */
  bounds?: number[];
  /** Whether it is a map of the world, and so ends at the poles and the antimeridian. */
  isMap?: boolean;
}

export interface Pieces {
  vertices: Cloud;
  /** Each piece's convex faces. */
  faces: number[][][];
  colour: Paint;
  describe?: Describe;
  /** Cells are drawn apart and can be cut away, facets are see-through, and a solid shows only its creases. */
  look: 'cells' | 'facets' | 'solid';
}

export interface SpaceScene {
  kind: 'space';
  pieces?: Pieces;
  dots: DotLayer[];
  /** Each two points are a line. */
  lines?: { ends: Cloud; colour: Paint };
}

export interface SummaryScene {
  kind: 'summary';
  title: string;
  /** The number of faces of each dimension. Empty if they were not counted. */
  fVector: number[];
}

export function summary(title: string, fVector: number[] = []): SummaryScene {
  return { kind: 'summary', title, fVector };
}

export interface Picture {
  scene: PlaneScene | SpaceScene | SummaryScene;
  dimension: number | undefined;
  facts: Facts;
  scale?: Scale;
  /** The same with details that take further requests. */
  later?(): Promise<Picture>;
}

export interface Context {
  client: Client;
  call: Call;
  signal: AbortSignal;
  /** What the picture leaves out. */
  notes: string[];
}
