/** The output formats that are alike for every operation: WKT and SVG of figures, and files of a mesh. */
import { type Figures, featureCount } from '../formats/figures.js';
import type { Mesh } from '../formats/mesh/mesh.js';
import { writeMesh } from '../formats/mesh/write.js';
import type { MeshFormat } from '../formats/source.js';
import { type Drawing, writeSvg } from '../formats/svg.js';
import { type WktStyle, writeWkt } from '../formats/wkt/write.js';
import type { Range } from '../parallel/executor.js';
import { defineTask } from '../parallel/task.js';
import type { Context } from './operation.js';

const FEATURES_A_TASK = 4096;

const wktTask = defineTask(
  'encode/wkt',
  ({ figures, style, start, end }: { figures: Figures; style: WktStyle } & Range) =>
    writeWkt(figures, style, start, end),
);
const svgTask = defineTask('encode/svg', writeSvg);
const meshTask = defineTask('encode/mesh', ({ mesh, format }: { mesh: Mesh; format: MeshFormat }) =>
  writeMesh(mesh, format),
);

export async function encodeWkt(
  { executor }: Context<unknown>,
  figures: Figures,
  style: WktStyle = {},
): Promise<Uint8Array[]> {
  return (
    await executor.mapRanges('encode', wktTask, { figures, style }, featureCount(figures), FEATURES_A_TASK)
  ).flat();
}

export function encodeSvg({ executor }: Context<unknown>, drawing: Drawing): Promise<Uint8Array[]> {
  return executor.run('encode', svgTask, drawing);
}

export async function encodeMesh(
  context: Context<unknown>,
  mesh: Mesh,
  format: MeshFormat,
): Promise<Uint8Array[]> {
  const { chunks, warnings } = await context.executor.run('encode', meshTask, { mesh, format });
  context.warnings.push(...warnings);
  return chunks;
}
