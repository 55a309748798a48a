import { fileProblem } from '../faults.js';
import { openString } from '../open-file.js';
import { MESH_FORMATS, type MeshFormat, type Source } from '../source.js';
import type { Mesh } from './mesh.js';
import { readObj } from './obj.js';
import { readOff } from './off.js';
import { readPly } from './ply.js';
import { readStl } from './stl.js';

/** With `skip`, a vertex may be NaN or infinite. */
export const MESH_READERS: Record<
  MeshFormat,
  (source: Source, skip: boolean) => Mesh & { dimension?: number }
> = {
  obj: readObj,
  off: readOff,
  ply: readPly,
  stl: readStl,
};

/**
 * Reads an OBJ, OFF, PLY or STL file, or a JSON string that holds one. Every vertex is finite, and every corner names
 * a vertex. Nothing is welded, triangulated or turned, and OFF and PLY may give a face fewer than three corners.
 */
export function readMesh(given: Source): Mesh {
  const source = openString(given);
  const format = MESH_FORMATS.find((candidate) => candidate === source.format);
  if (!format) {
    throw fileProblem(
      source,
      `This is ${source.format}, which holds no faces. Send ${MESH_FORMATS.join(', ')}.`,
    );
  }
  const { coordinates, faces, dimension = 3 } = MESH_READERS[format](source, false);
  if (dimension < 3) throw fileProblem(source, 'The vertices of this mesh have no z.');
  if (coordinates.length > 0 && faces.items.length === 0) {
    throw fileProblem(
      source,
      'This file has vertices and no faces. Export it as a mesh of polygons, not as strips or points.',
    );
  }
  return { coordinates, faces };
}
