/** Meshes as OBJ, OFF, PLY and STL. PLY and STL get fans of triangles, so a face must be convex. */
import { listCount } from '../../base/lists.js';
import { sharedBytes } from '../../base/memory.js';
import { Problem, type Warning } from '../../base/problem.js';
import { viewOf } from '../binary/fields.js';
import { ByteWriter } from '../byte-writer.js';
import type { MeshFormat } from '../source.js';
import type { Mesh } from './mesh.js';
import { STL_HEADER_BYTES, STL_TRIANGLE_BYTES } from './stl.js';

export interface MeshFile {
  chunks: Uint8Array[];
  warnings: Warning[];
}

function triangleCount({ faces }: Mesh): number {
  return faces.offsets[listCount(faces)] - 2 * listCount(faces);
}

function eachTriangle({ faces }: Mesh, visit: (a: number, b: number, c: number) => void): void {
  const { offsets, items } = faces;
  for (let face = 0; face < listCount(faces); face++) {
    for (let at = offsets[face] + 2; at < offsets[face + 1]; at++)
      visit(items[offsets[face]], items[at - 1], items[at]);
  }
}

function writeVertices(out: ByteWriter, { coordinates }: Mesh, prefix: string): void {
  for (let at = 0; at < coordinates.length; at += 3) {
    out.ascii(prefix);
    for (let axis = 0; axis < 3; axis++) out.number(coordinates[at + axis]).ascii(axis < 2 ? ' ' : '\n');
  }
}

/** OBJ and OFF differ only in how a line starts, and in where they count from. */
function writePolygons(mesh: Mesh, obj: boolean): ByteWriter {
  const { offsets, items } = mesh.faces;
  const out = new ByteWriter();
  if (!obj) out.ascii(`OFF\n${mesh.coordinates.length / 3} ${listCount(mesh.faces)} 0\n`);
  // A file of no bytes could not be told from a failed upload.
  else if (mesh.coordinates.length === 0) out.ascii('o empty\n');
  writeVertices(out, mesh, obj ? 'v ' : '');
  for (let face = 0; face < listCount(mesh.faces); face++) {
    if (obj) out.ascii('f');
    else out.integer(offsets[face + 1] - offsets[face]);
    for (let at = offsets[face]; at < offsets[face + 1]; at++)
      out.ascii(' ').integer(items[at] + (obj ? 1 : 0));
    out.ascii('\n');
  }
  return out;
}

/** In triangles, because some loaders, three.js's among them, drop a face of over four corners. */
function writePly(mesh: Mesh): ByteWriter {
  const out = new ByteWriter().ascii(
    `ply\nformat ascii 1.0\nelement vertex ${mesh.coordinates.length / 3}\n` +
      'property double x\nproperty double y\nproperty double z\n' +
      `element face ${triangleCount(mesh)}\nproperty list uchar int vertex_indices\nend_header\n`,
  );
  writeVertices(out, mesh, '');
  eachTriangle(mesh, (a, b, c) =>
    out.ascii('3 ').integer(a).ascii(' ').integer(b).ascii(' ').integer(c).ascii('\n'),
  );
  return out;
}

function roundingWarnings(coordinates: Float64Array): Warning[] {
  let shift = 0;
  for (let at = 0; at < coordinates.length; at++) {
    shift = Math.max(shift, Math.abs(Math.fround(coordinates[at]) - coordinates[at]));
  }
  if (shift === Infinity) {
    throw new Problem(
      'invalid-option',
      'STL holds float32, and this result is too large for it. Use obj, ply or off.',
      {
        pointer: '/format',
      },
    );
  }
  const message = `STL holds float32, which moved a coordinate by ${shift.toPrecision(2)}. obj, ply and off are exact.`;
  return shift > 0 ? [{ code: 'precision-lost', message }] : [];
}

function writeStl(mesh: Mesh): MeshFile {
  const { coordinates: p } = mesh;
  const warnings = roundingWarnings(p);
  const bytes = sharedBytes(STL_HEADER_BYTES + STL_TRIANGLE_BYTES * triangleCount(mesh));
  const view = viewOf(bytes);
  bytes.set(Buffer.from('Binary STL from Facetry'));
  view.setUint32(STL_HEADER_BYTES - 4, triangleCount(mesh), true);
  let at = STL_HEADER_BYTES;
  const normal = new Float64Array(3);
  eachTriangle(mesh, (a, b, c) => {
    for (let axis = 0; axis < 3; axis++) {
      const u = (axis + 1) % 3;
      const v = (axis + 2) % 3;
      normal[axis] =
        (p[3 * b + u] - p[3 * a + u]) * (p[3 * c + v] - p[3 * a + v]) -
        (p[3 * b + v] - p[3 * a + v]) * (p[3 * c + u] - p[3 * a + u]);
    }
    const length = Math.hypot(normal[0], normal[1], normal[2]) || 1;
    for (let axis = 0; axis < 3; axis++, at += 4) {
      view.setFloat32(at, normal[axis] / length, true);
      view.setFloat32(at + 12, p[3 * a + axis], true);
      view.setFloat32(at + 24, p[3 * b + axis], true);
      view.setFloat32(at + 36, p[3 * c + axis], true);
    }
    at += STL_TRIANGLE_BYTES - 12;
  });
  return { chunks: [bytes], warnings };
}

export function writeMesh(mesh: Mesh, format: MeshFormat): MeshFile {
  if (format === 'stl') return writeStl(mesh);
  return {
    chunks: (format === 'ply' ? writePly(mesh) : writePolygons(mesh, format === 'obj')).finish(),
    warnings: [],
  };
}
