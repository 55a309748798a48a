import { ByteWriter } from '../byte-writer.js';
import { type Figures, featureCount, isEmptyFeature, kindOf, placeOf } from '../figures.js';
import { ShapeKind } from '../shapes.js';

export interface WktStyle {
  /** Whether the features form a GEOMETRYCOLLECTION, one a line. Otherwise there must be just one. */
  collection?: boolean;
  /** Whether a feature of one shape is written as a MULTI geometry too. */
  multi?: boolean;
}

/** By `ShapeKind`. A mixture takes the place of the absent kind. */
const NAMES = ['GEOMETRYCOLLECTION', 'POINT', 'LINESTRING', 'POLYGON'];

function writePath(out: ByteWriter, figures: Figures, path: number, ring: boolean): void {
  const { coordinates, pathOffsets } = figures;
  const start = pathOffsets[path];
  const count = pathOffsets[path + 1] - start;
  const first = placeOf(figures, start);
  const last = placeOf(figures, start + count - 1);
  const open =
    ring && (coordinates[first] !== coordinates[last] || coordinates[first + 1] !== coordinates[last + 1]);
  out.ascii('(');
  for (let i = 0; i < (open ? count + 1 : count); i++) {
    const at = i < count ? placeOf(figures, start + i) : first;
    if (i > 0) out.ascii(', ');
    out
      .number(coordinates[at])
      .ascii(' ')
      .number(coordinates[at + 1]);
  }
  out.ascii(')');
}

function writeShape(out: ByteWriter, figures: Figures, shape: number): void {
  const { shapeOffsets } = figures;
  const polygon = kindOf(figures, shape) === ShapeKind.polygon;
  if (polygon) out.ascii('(');
  for (let path = shapeOffsets[shape]; path < shapeOffsets[shape + 1]; path++) {
    if (path > shapeOffsets[shape]) out.ascii(', ');
    writePath(out, figures, path, polygon);
  }
  if (polygon) out.ascii(')');
}

function writeFeature(out: ByteWriter, figures: Figures, feature: number, multi: boolean): void {
  if (isEmptyFeature(figures, feature)) {
    const kind = typeof figures.kinds === 'number' ? figures.kinds : ShapeKind.polygon;
    out
      .ascii(multi ? 'MULTI' : '')
      .ascii(NAMES[kind])
      .ascii(' EMPTY');
    return;
  }
  const start = figures.featureOffsets[feature];
  const end = figures.featureOffsets[feature + 1];
  const kind = kindOf(figures, start);
  let mixed = false;
  for (let shape = start + 1; shape < end; shape++) mixed ||= kindOf(figures, shape) !== kind;
  const several = multi || end - start > 1;
  out
    .ascii(several && !mixed ? 'MULTI' : '')
    .ascii(NAMES[mixed ? 0 : kind])
    .ascii(several ? ' (' : ' ');
  for (let shape = start; shape < end; shape++) {
    if (shape > start) out.ascii(', ');
    if (mixed) out.ascii(NAMES[kindOf(figures, shape)]).ascii(' ');
    writeShape(out, figures, shape);
  }
  if (several) out.ascii(')');
}

/** One WKT geometry. The pieces for consecutive ranges of features join into the whole. */
export function writeWkt(
  figures: Figures,
  { collection = false, multi = false }: WktStyle = {},
  start = 0,
  end = featureCount(figures),
): Uint8Array[] {
  const count = featureCount(figures);
  const out = new ByteWriter();
  if (count === 0) return out.ascii('GEOMETRYCOLLECTION EMPTY\n').finish();
  if (collection && start === 0) out.ascii('GEOMETRYCOLLECTION (\n');
  for (let feature = start; feature < end; feature++) {
    writeFeature(out, figures, feature, multi);
    out.ascii(feature + 1 < count ? ',\n' : '\n');
  }
  if (collection && end === count) out.ascii(')\n');
  return out.finish();
}
