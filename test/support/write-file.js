/** Writes points and meshes in each input format, from its specification and with no code from src/. */

const SETTERS = {
  i1: 'Int8',
  u1: 'Uint8',
  i2: 'Int16',
  u2: 'Uint16',
  i4: 'Int32',
  u4: 'Uint32',
  f4: 'Float32',
  f8: 'Float64',
};

export function pack(type, values, little = true) {
  const size = Number(type[1]);
  const view = new DataView(new ArrayBuffer(size * values.length));
  for (const [i, value] of values.entries()) view[`set${SETTERS[type]}`](i * size, value, little);
  return Buffer.from(view.buffer);
}

const join = (...parts) => Buffer.concat(parts.flat(Infinity).map((part) => Buffer.from(part, 'latin1')));
const lines = (rows, separator = ' ') => rows.map((row) => `${row.join(separator)}\n`).join('');
const counted = (faces) => faces.map((face) => [face.length, ...face]);

export const csv = (rows, separator = ',') => lines([['x', 'y', 'z'], ...rows], separator);
export const xyz = (rows) => lines(rows);
export const pts = (rows) => `${rows.length}\n${lines(rows.map((row) => [...row, -1024, 255, 0, 7]))}`;
export const qhull = (rows) => `3 rbox ${rows.length} D3\n${rows.length}\n${lines(rows)}`;
export const objects = (rows) => JSON.stringify(rows.map(([x, y, z], id) => ({ id, z, y, x })));
export const wkt = (rows) => `SRID=3857;MULTIPOINT Z (${rows.map((row) => `(${row.join(' ')})`).join(', ')})`;
export const geoJsonLines = (rows) =>
  lines(
    rows.map((coordinates) => [
      JSON.stringify({ type: 'Feature', geometry: { type: 'Point', coordinates } }),
    ]),
  );

export const obj = (rows, faces) =>
  `# a mesh\no part\n${lines(rows.map((row) => ['v', ...row]))}${lines(faces.map((face) => ['f', ...face.map((i) => `${i + 1}//1`)]))}`;

export const off = (rows, faces) =>
  `OFF\n${rows.length} ${faces.length} 0\n${lines(rows)}${lines(counted(faces))}`;

export function ply(rows, faces, encoding) {
  const header =
    `ply\nformat ${encoding} 1.0\ncomment made for a test\nelement vertex ${rows.length}\nproperty uchar red\n` +
    'property double x\nproperty double y\nproperty double z\n' +
    `element face ${faces.length}\nproperty list uchar int vertex_indices\nproperty short flags\nend_header\n`;
  if (encoding === 'ascii')
    return (
      header + lines(rows.map((row) => [10, ...row])) + lines(counted(faces).map((face) => [...face, -3]))
    );
  const little = encoding === 'binary_little_endian';
  return join(
    header,
    rows.map((row) => [pack('u1', [10]), pack('f8', row, little)]),
    faces.map((face) => [pack('u1', [face.length]), pack('i4', face, little), pack('i2', [-3], little)]),
  );
}

/** Each three rows are a triangle. */
export function stl(rows, binary) {
  const triangles = Array.from({ length: rows.length / 3 }, (_, i) => rows.slice(3 * i, 3 * i + 3));
  if (binary) {
    const records = triangles.map((corners) => [pack('f4', [0, 0, 1, ...corners.flat()]), pack('u2', [0])]);
    return join('solid part'.padEnd(80), pack('u4', [triangles.length]), records);
  }
  const facet = (corners) =>
    ` facet normal 0 0 1\n  outer loop\n${lines(corners.map((row) => ['   vertex', ...row]))}  endloop\n endfacet\n`;
  return `solid my part\n${triangles.map(facet).join('')}endsolid my part\n`;
}

/** LZF, with a back-reference for each run of one byte. */
function lzf(bytes) {
  const out = [];
  for (let at = 0; at < bytes.length; ) {
    let run = 0;
    while (at > 0 && run < 264 && bytes[at + run] === bytes[at - 1]) run++;
    if (run < 3) out.push(0, bytes[at]);
    else out.push(...(run < 9 ? [(run - 2) << 5, 0] : [7 << 5, run - 9, 0]));
    at += run < 3 ? 1 : run;
  }
  return Buffer.from(out);
}

export function pcd(rows, encoding) {
  const header =
    '# .PCD v0.7\nVERSION 0.7\nFIELDS tag x y z\nSIZE 2 8 8 8\nTYPE U F F F\nCOUNT 2 1 1 1\n' +
    `WIDTH ${rows.length}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS ${rows.length}\nDATA ${encoding}\n`;
  if (encoding === 'ascii') return header + lines(rows.map((row) => [5, 6, ...row])).replaceAll('NaN', 'nan');
  if (encoding === 'binary')
    return join(
      header,
      rows.map((row) => [pack('u2', [5, 6]), pack('f8', row)]),
    );
  const fields = join(
    Buffer.alloc(4 * rows.length),
    [0, 1, 2].map((axis) =>
      pack(
        'f8',
        rows.map((row) => row[axis]),
      ),
    ),
  );
  const packed = lzf(fields);
  return join(header, pack('u4', [packed.length, fields.length]), packed);
}

export function npyFile(descr, shape, data, fortran = false) {
  const header = `{'descr': ${descr}, 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }`;
  const padded = `${header.padEnd(64 * Math.ceil((header.length + 11) / 64) - 11)}\n`;
  return join('\x93NUMPY\x01\x00', pack('u2', [padded.length]), padded, data);
}

export function npy(rows, type = 'f8', little = true, fortran = false) {
  const values = fortran ? rows[0].flatMap((_, axis) => rows.map((row) => row[axis])) : rows.flat();
  return npyFile(
    `'${little ? '<' : '>'}${type}'`,
    [rows.length, rows[0].length],
    pack(type, values, little),
    fortran,
  );
}

/** `rows` are the stored integers. */
export function las(rows, { minor = 2, scale = [1, 1, 1], offset = [0, 0, 0] } = {}) {
  const [format, size] = minor === 4 ? [6, 30] : [1, 28];
  const header = Buffer.alloc({ 2: 227, 3: 235, 4: 375 }[minor]);
  header.write('LASF');
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(header.length, 96);
  header[104] = format;
  header.writeUInt16LE(size, 105);
  header.writeUInt32LE(rows.length, minor === 4 ? 247 : 107);
  const ends = (axis) =>
    [Math.max, Math.min].map((end) => end(...rows.map((row) => row[axis])) * scale[axis] + offset[axis]);
  pack('f8', [...scale, ...offset, ...[0, 1, 2].flatMap(ends)]).copy(header, 131);
  return join(
    header,
    rows.map((row) => [pack('i4', row), Buffer.alloc(size - 12)]),
  );
}

/** LAZ 1.4 with a chunk for each point. A chunk's first point is stored as it is, so this needs no arithmetic coder. */
export function laz(rows, options) {
  const plain = las(rows, { ...options, minor: 4 });
  const settings = join(
    pack('u2', [3, 0, 0x0403, 0]),
    pack('u4', [0, 1]),
    Buffer.alloc(16, 0xff),
    pack('u2', [1, 10, 30, 3]),
  );
  const record = join(
    '\0\0laszip encoded\0\0',
    pack('u2', [22204, settings.length]),
    Buffer.alloc(32),
    settings,
  );
  // After the point come the chunk's count and the sizes of its nine layers, all empty.
  const chunks = join(
    rows.map((_, i) => [plain.subarray(375 + 30 * i, 405 + 30 * i), pack('u4', [1]), Buffer.alloc(36)]),
  );
  const start = 375 + record.length;
  const header = plain.subarray(0, 375);
  pack('u4', [start, 1]).copy(header, 96);
  header[104] |= 0x80;
  const table = [pack('u4', [0, rows.length]), Buffer.alloc(8 + rows.length)];
  return join(header, record, pack('u4', [start + 8 + chunks.length, 0]), chunks, table);
}

/** A line of 3-D positions: with PostGIS's flags and an SRID, or with ISO's type code. */
export function wkb(rows, little, extended) {
  const words = extended ? [0xa0000002, 3857, rows.length] : [1002, rows.length];
  return join(
    pack('u1', [little ? 1 : 0]),
    pack('u4', words, little),
    pack('f8', rows.flat(), little),
  ).toString('hex');
}

export function form(parts) {
  const part = ([name, content, fileName]) => [
    `--edge\r\nContent-Disposition: form-data; name="${name}"${fileName ? `; filename="${fileName}"` : ''}\r\n\r\n`,
    content,
    '\r\n',
  ];
  return join(parts.map(part), '--edge--\r\n');
}
export const FORM_TYPE = 'multipart/form-data; boundary=edge';
