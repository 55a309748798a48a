/**
 * A picture of a 2-D result, with y upward. It is drawn in pixels and not in the data's units, because viewers
 * work in float32, which cannot tell map coordinates apart. No text of the user's goes into it.
 */
import { scramble } from '../base/random.js';
import { boundsOf, joinBounds } from '../geometry/points.js';
import { ByteWriter } from './byte-writer.js';
import { type Figures, featureCount, isEmptyFeature, kindOf, placeOf } from './figures.js';
import { ShapeKind } from './shapes.js';

/** `input` is drawn faintly, `result` boldly, and `cells` each in a tint of its own. */
export type Layer =
  | { role: 'input' | 'result' | 'cells'; figures: Figures }
  /** Pairs of x and y. Those that are NaN are passed over. */
  | { role: 'input' | 'result' | 'sites'; dots: Float64Array };

export interface Drawing {
  /** From the bottom up. */
  layers: Layer[];
  /** `[minX, minY, maxX, maxY]` of what to show; by default, everything. */
  bounds?: number[];
}

const SIZE = 960;
const MARGIN = 20;
const TINTS = [
  '#cfe3f5',
  '#d5ecd4',
  '#fbe5c2',
  '#f6d5d5',
  '#e2daf2',
  '#cdecea',
  '#f7f1c4',
  '#f3dbec',
  '#dfe5ea',
];
const PAINT = {
  input: { stroke: '#94a3b8', fill: 'fill="#94a3b8" fill-opacity=".14"', width: 1, dot: 5 },
  result: { stroke: '#1d5fbf', fill: 'fill="#3b82f6" fill-opacity=".2"', width: 2, dot: 8 },
  cells: { stroke: '#52637a', fill: '', width: 1, dot: 5 },
  sites: { stroke: '#1e293b', fill: '', width: 1, dot: 5 },
};

class Canvas {
  readonly out = new ByteWriter();
  readonly width: number;
  readonly height: number;
  /** Halves, since the whole extent may overflow. */
  private readonly left: number;
  private readonly top: number;
  private readonly span: number;

  constructor([minX, minY, maxX, maxY]: number[]) {
    const [across, down] = [maxX / 2 - minX / 2, maxY / 2 - minY / 2];
    this.left = minX / 2;
    this.top = maxY / 2;
    this.span = Math.max(across, down) || 1;
    this.width = Math.ceil((across / this.span) * SIZE) + 2 * MARGIN;
    this.height = Math.ceil((down / this.span) * SIZE) + 2 * MARGIN;
  }

  private x(value: number): number {
    return MARGIN + ((value / 2 - this.left) / this.span) * SIZE;
  }

  private y(value: number): number {
    return MARGIN + ((this.top - value / 2) / this.span) * SIZE;
  }

  private move(command: string, x: number, y: number): void {
    this.out.ascii(command).number(Math.round(100 * x) / 100 + 0);
    this.out.ascii(' ').number(Math.round(100 * y) / 100 + 0);
  }

  /** Marks shrink as they crowd, so that a large result stays readable. */
  private static scale(count: number): number {
    return Math.max(0.15, Math.min(1, (300 / count) ** 0.3));
  }

  /** Each dot is a stroke of no length. One a pixel is enough. */
  dots(role: keyof typeof PAINT, dots: Float64Array): void {
    const { out, width, height } = this;
    const size = (PAINT[role].dot * Canvas.scale(dots.length / 2)).toFixed(2);
    const taken = new Uint8Array(width * height);
    out.ascii(`<g class="${role}" stroke="${PAINT[role].stroke}" stroke-width="${size}"><path d="`);
    for (let at = 0, drawn = 0; at < dots.length; at += 2) {
      const x = this.x(dots[at]);
      const y = this.y(dots[at + 1]);
      if (!(x >= 0 && x < width && y >= 0 && y < height) || taken[(y | 0) * width + (x | 0)]) continue;
      taken[(y | 0) * width + (x | 0)] = 1;
      // XML parsers limit the length of an attribute.
      if (++drawn % 4096 === 0) out.ascii('"/>\n<path d="');
      this.move('M', x, y);
      out.ascii('h0');
    }
    out.ascii('"/></g>\n');
  }

  private shape(figures: Figures, shape: number): void {
    const { coordinates, pathOffsets, shapeOffsets } = figures;
    const kind = kindOf(figures, shape);
    for (let path = shapeOffsets[shape]; path < shapeOffsets[shape + 1]; path++) {
      let drawn = 0;
      for (let position = pathOffsets[path]; position < pathOffsets[path + 1]; position++) {
        const at = placeOf(figures, position);
        if (Number.isNaN(coordinates[at])) continue;
        this.move(drawn++ === 0 ? 'M' : ' ', this.x(coordinates[at]), this.y(coordinates[at + 1]));
      }
      if (drawn > 0 && kind === ShapeKind.polygon) this.out.ascii('Z');
      else if (drawn === 1) this.out.ascii('h0');
    }
  }

  figures(role: keyof typeof PAINT, figures: Figures): void {
    const { out } = this;
    const { stroke, fill, width, dot } = PAINT[role];
    const { featureOffsets } = figures;
    const scale = Canvas.scale(figures.shapeOffsets.length);
    const dotStyle = ` stroke-width="${(dot * scale).toFixed(2)}"`;
    out.ascii(
      `<g class="${role}" stroke="${stroke}" stroke-width="${(width * scale).toFixed(2)}" ${fill}>\n`,
    );
    for (let feature = 0; feature < featureCount(figures); feature++) {
      if (isEmptyFeature(figures, feature)) continue;
      // One path for each run of shapes of one kind.
      for (let shape = featureOffsets[feature]; shape < featureOffsets[feature + 1]; ) {
        const kind = kindOf(figures, shape);
        out.ascii('<path data-index="').integer(feature).ascii('"');
        if (kind === ShapeKind.point) out.ascii(dotStyle);
        else if (kind === ShapeKind.line) out.ascii(' fill="none"');
        else if (role === 'cells')
          out
            .ascii(' fill="')
            .ascii(TINTS[scramble(feature + 1) % TINTS.length])
            .ascii('"');
        out.ascii(' d="');
        do this.shape(figures, shape++);
        while (shape < featureOffsets[feature + 1] && kindOf(figures, shape) === kind);
        out.ascii('"/>\n');
      }
    }
    out.ascii('</g>\n');
  }
}

function extentOf(layers: Layer[]): number[] {
  const parts = layers.map((layer) =>
    boundsOf({ coordinates: 'dots' in layer ? layer.dots : layer.figures.coordinates, dimension: 2 }),
  );
  const bounds = joinBounds([[Infinity, Infinity, -Infinity, -Infinity], ...parts]);
  return bounds[0] <= bounds[2] ? bounds : [0, 0, 1, 1];
}

export function writeSvg({ layers, bounds = extentOf(layers) }: Drawing): Uint8Array[] {
  const canvas = new Canvas(bounds);
  const { out, width, height } = canvas;
  out.ascii(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
      `data-bounds="${bounds.join(' ')}" fill-rule="evenodd" stroke-linecap="round" stroke-linejoin="round">\n` +
      `<rect width="${width}" height="${height}" fill="#fff"/>\n`,
  );
  for (const layer of layers) {
    if ('dots' in layer) canvas.dots(layer.role, layer.dots);
    else canvas.figures(layer.role, layer.figures);
  }
  return out.ascii('</svg>\n').finish();
}
