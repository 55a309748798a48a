import { describe, expect, test } from 'vitest';
import { answerOf, useServer } from '../support/server.js';
import {
  box,
  circle,
  cubeArray,
  drilledPlate,
  mapLeaves,
  mapped,
  moved,
  prism,
  reversed,
  rotation,
  shells,
  sphere,
} from '../support/solid-inputs.js';
import { assertClose, checkBoolean, checkPolygons, checkSolid, measuresOf } from '../support/solids.js';

const PATH = '/v1/solids/boolean';
const server = useServer();
const cube = box([0, 0, 0]);
const big = box([0, 0, 0], [3, 3, 3]);

async function solve(op, ...operands) {
  const result = await server.ok(`${PATH}?include=polygons`, { op, operands });
  checkBoolean({ op, operands }, result);
  return result;
}

const objOf = ({ vertices, faces }) =>
  [
    ...vertices.map((p) => `v ${p.join(' ')}`),
    ...faces.map((face) => `f ${face.map((i) => i + 1).join(' ')}`),
  ].join('\n');
const ringSizes = ({ polygons }) =>
  polygons.map(({ rings }) => rings.map(({ length }) => length).join()).sort();

describe('solids that touch', () => {
  test('two cubes that share a face unite into one box', async () => {
    const result = await solve('union', cube, box([1, 0, 0]));
    expect(result).toMatchObject({ volume: 2, surfaceArea: 10, method: 'grid', warnings: [] });
    expect(ringSizes(result)).toEqual(Array(6).fill('4'));
    expect(result.polygons.map(({ neighbors }) => neighbors.length)).toEqual(Array(6).fill(4));
    checkPolygons(result);
  });

  test.each([
    ['a face', [1, 0, 0], 12, 10],
    ['an edge', [1, 1, 0], 14, 12],
    ['a corner', [1, 1, 1], 15, 12],
    ['part of a face', [1, 0.5, 0.5], 18, 11.5],
  ])('cubes that share %s have nothing in common', async (_, corner, vertexCount, surfaceArea) => {
    expect(await solve('intersection', cube, box(corner))).toMatchObject({
      vertices: [],
      faces: [],
      volume: 0,
      polygons: [],
    });
    const union = await solve('union', cube, box(corner));
    expect([union.vertices.length, union.volume, union.surfaceArea]).toEqual([vertexCount, 2, surfaceArea]);
    expect((await solve('difference', union, cube)).volume).toBe(1);
  });

  test('a solid less itself is empty, and with itself is itself', async () => {
    const ball = sphere(4);
    for (const op of ['difference', 'xor']) expect((await solve(op, ball, ball)).faces).toEqual([]);
    for (const op of ['union', 'intersection'])
      expect((await solve(op, ball, ball, ball)).vertices).toEqual(ball.vertices);
  });

  test('holes that touch at a corner are rings of their own', async () => {
    const result = await solve('difference', box([0, 0, 0], [4, 4, 1]), box([1, 1, 0]), box([2, 2, 0]));
    expect(ringSizes(result).filter((sizes) => sizes !== '4')).toEqual(['4,4,4', '4,4,4']);
    checkPolygons(result);
  });

  test('solids one float apart are apart', async () => {
    const result = await solve('union', cube, box([1 + 2 ** -52, 0, 0], [2, 1, 1]));
    expect(result.polygons).toHaveLength(12);
    expect((await solve('intersection', cube, box([1 - 2 ** -53, 0, 0], [2, 1, 1]))).volume).toBe(2 ** -53);
  });
});

describe('operands', () => {
  test('shells may be cavities, islands, or overlap', async () => {
    const hollow = shells([big, reversed(box([0.5, 0.5, 0.5], [2.5, 2.5, 2.5])), box([1, 1, 1])]);
    expect((await solve('union', hollow)).volume).toBe(20);
    expect((await solve('xor', shells([cube, cube, box([0.5, 0, 0])]))).volume).toBe(1.5);
    expect((await solve('union', shells([big, reversed(box([5, 0, 0]))]))).volume).toBe(27);
  });

  test.each([
    ['against', (ring) => ring],
    ['with', (ring) => ring.toReversed()],
  ])('a hole may run %s its boundary', async (_, wind) => {
    const { vertices, faces } = shells([big, reversed(box([1, 1, 0], [2, 2, 3]))]);
    const tube = {
      vertices,
      faces: [
        [faces[0], wind(faces[6])],
        [faces[1], wind(faces[7])],
        ...faces.slice(2, 6),
        ...faces.slice(8),
      ],
    };
    const result = await server.ok(PATH, { op: 'union', operands: [tube], include: ['polygons'] });
    expect([result.volume, result.faces.length]).toEqual([24, 32]);
    const again = { vertices: result.vertices, faces: result.polygons.map(({ rings }) => rings) };
    expect((await solve('difference', big, again)).volume).toBe(3);
  });

  test('a warped face is triangulated alike from both sides', async () => {
    const warp = (mesh) => mapped(mesh, ([x, y, z]) => [x === 1 && y + z === 2 ? 1.25 : x, y, z]);
    const result = await server.ok(PATH, { op: 'union', operands: [warp(cube), warp(box([1, 0, 0]))] });
    expect(result).toMatchObject({ volume: 2, surfaceArea: 10 });
  });

  test('a slanted face with holes leaves no wall between two solids that share it', async () => {
    const layer = (z) => [box([0, 0, z], [5, 3, z + 1]), box([1, 1, z]), box([3, 1, z])];
    const slabs = await Promise.all([0, 1].map((z) => solve('difference', ...layer(z))));
    const upright = await solve('union', ...slabs);
    const operands = slabs.map(({ vertices, polygons }, i) => {
      const faces = polygons.map(({ rings: [outer, ...holes] }) =>
        i === 0 ? [outer, ...holes] : [[...outer, outer[0]], ...holes.reverse()],
      );
      // Seen along an axis, sets of four corners then lie on a circle, and either diagonal would do.
      return mapped({ vertices, faces }, rotation([0.3, Math.PI, 0.7]));
    });
    const { surfaceArea } = await server.ok(PATH, { op: 'union', operands });
    assertClose(surfaceArea, upright.surfaceArea, 'the area');
  });

  test('a hole that rounding has turned inside out keeps the direction that it was given', async () => {
    // biome-ignore format: a list a line
    const { vertices, faces } = shells([big, prism([[1, 1], [2, 1], [2, 1 + 2 ** -52]], 0, 3)]);
    const slab = [[faces[0], faces[9]], [faces[1], faces[10]], ...faces.slice(2, 9)];
    const result = await server.ok(PATH, { op: 'union', operands: [{ vertices, faces: slab }] });
    expect(result).toMatchObject({ volume: 27, surfaceArea: 54 });
  });

  test('triangles of no area are no error', async () => {
    // Vertex 8 is the middle of the edge from 0 to 1, on one side only; 9 repeats vertex 0.
    const vertices = [...cube.vertices, [0.5, 0, 0], [-0, 0, 0]];
    const faces = [...cube.faces.with(2, [9, 8, 1, 5, 4]), [0, 1, 8], [0, 9, 7], [3, 3, 3]];
    expect(await solve('union', { vertices, faces })).toMatchObject({
      volume: 1,
      surfaceArea: 6,
      warnings: [],
    });
  });

  test('hairline cracks are closed, with a warning, and wider ones are refused', async () => {
    const cracked = (gap) => ({
      vertices: [...cube.vertices, [0, gap, -gap]],
      faces: cube.faces.with(0, [8, 2, 3, 1]),
    });
    const result = await server.ok(PATH, { op: 'union', operands: [cracked(3e-16)] });
    expect(result).toMatchObject({ vertices: cube.vertices, volume: 1 });
    expect(result.warnings).toEqual([{ code: 'cracks-closed', message: expect.stringContaining('3.0e-16') }]);
    expect((await server.post(PATH, { op: 'union', operands: [cracked(1e-11)] })).status).toBe(422);
  });

  test('one that is inside out is reversed, with a warning', async () => {
    const result = await solve('difference', big, reversed(cube));
    expect(result.volume).toBe(26);
    expect(result.warnings).toEqual([
      { code: 'inside-out', message: expect.stringContaining('/operands/1') },
    ]);
  });

  test('an empty mesh is the empty solid, and faces may come first', async () => {
    const empty = { faces: [], vertices: [] };
    expect((await solve('union', empty)).faces).toEqual([]);
    expect((await solve('difference', { faces: cube.faces, vertices: cube.vertices }, empty)).volume).toBe(1);
  });

  test('map coordinates, and shells far apart, keep their measures', async () => {
    const far = (mesh) => moved(mesh, [512345.25, 5412345.5, 300]);
    const result = await solve('difference', far(big), far(moved(sphere(3), [1.5, 1.5, 1.5])));
    assertClose(result.volume, 27 - measuresOf(sphere(3)).volume, 'the volume');
    checkSolid(
      await server.ok(PATH, { op: 'union', operands: [sphere(2), moved(sphere(2), [1e11, 3e10, 0])] }),
    );
  });

  test.each(['obj', 'off', 'ply', 'stl'])('a result as %s can be sent back in a form', async (format) => {
    const { bytes } = await server.post(`${PATH}?format=${format}`, {
      op: 'difference',
      operands: [objOf(big), cube],
    });
    const form = new FormData();
    form.append('op', 'xor');
    form.append('operands', new Blob([bytes]), `part.${format}`);
    form.append('operands', new Blob([JSON.stringify(big)]), 'block.json');
    expect(await server.ok(PATH, form)).toMatchObject({ volume: 1, surfaceArea: 6 });
    expect((await server.ok(`${PATH}?op=union`, bytes)).volume).toBe(26);
  });

  test.each(['obj', 'off', 'ply', 'stl'])('an empty result as %s can be sent back', async (format) => {
    const { bytes } = await server.post(`${PATH}?format=${format}`, { op: 'xor', operands: [cube, cube] });
    const form = new FormData();
    form.append('operands', new Blob([JSON.stringify(big)]));
    form.append('operands', new Blob([bytes]));
    expect((await server.ok(`${PATH}?op=difference`, form)).volume).toBe(27);
    expect((await server.ok(`${PATH}?op=union`, bytes)).faces).toEqual([]);
  });

  test.each([
    ['once', 1],
    ['twice, and so crosses itself', 2],
  ])('a slanted spike whose side goes round %s', async (_, laps) => {
    const sides = 17;
    const rim = circle(0, 0, 1, sides).map((_, i, all) => [...all[(laps * i) % sides], 0]);
    const faces = rim.flatMap((_, i) => [
      [i, (i + 1) % sides, sides],
      [(i + 1) % sides, i, sides + 1],
    ]);
    const spike = mapped({ vertices: [...rim, [0, 0, 9], [0, 0, -9]], faces }, rotation([0.6, 0.7, 0]));
    const result = await solve('union', spike);
    expect(result.faces.length > faces.length).toBe(laps > 1);
  });
});

describe('bad input', () => {
  const withFaces = (faces) => ({ vertices: cube.vertices, faces });
  // biome-ignore format: a case a line
  test.each([
    [withFaces(cube.faces.slice(1)), 422, '', /is open: the edge from vertex 0 \(0, 0, 0\) to vertex 1 \(1, 0, 0\) has a face on one side/],
    [withFaces(cube.faces.with(0, [1, 3, 2, 0])), 422, '', /wound inconsistently.*vertex 0.*2 that way and 0 the other/],
    [withFaces([...cube.faces, cube.faces[2]]), 422, '', /odd number of faces/],
    [withFaces([[0, 1, 8]]), 400, '/faces/0/2', /from 0 to 7/],
    [withFaces([[[0, 1, 2], [0, 1.5, 2]]]), 400, '/faces/0/1/1', /whole number/],
    [withFaces([[0, 1]]), 400, '/faces/0', /three vertices/],
    [withFaces([0, 1, 2]), 400, '/faces/0', /array of indices/],
    [{ vertices: [[0, 0]], faces: [] }, 400, '/vertices/0', /x, y and z/],
    [{ vertices: [[0, null, 0]], faces: [] }, 400, '/vertices/0/1', /finite/],
    [{ vertices: cube.vertices }, 400, '', /no "faces"/],
    [{ ...cube, op: 'union' }, 400, '/op', /cannot have "op"/],
    [7, 400, '', /This operand is 7/],
  ])('case %# names its fault', async (operand, status, place, detail) => {
    const { body } = await server.post(PATH, { op: 'union', operands: [big, { op: 'xor', operands: [operand] }] });
    const code = status === 422 ? 'not-a-solid' : 'invalid-input';
    expect(body).toMatchObject({ status, code, pointer: `/operands/1/operands/0${place}`, detail: expect.stringMatching(detail) });
  });

  test.each(['[[0,0,0],]', '[[0,0,0]]]', '[[0,0,0]', '[[0,0,0] [1,1,1]]'])(
    'the broken JSON %s is a 400',
    async (text) => {
      for (const mesh of [`{"vertices":${text},"faces":[]}`, `{"faces":${text},"vertices":[[0,0,0]]}`])
        expect((await server.post(PATH, `{"op":"union","operands":[${mesh}]}`)).body).toMatchObject({
          status: 400,
        });
    },
  );

  test('two open operands do not close each other', async () => {
    const operands = [withFaces(cube.faces.slice(0, 3)), withFaces(cube.faces.slice(3))];
    expect((await server.post(PATH, { op: 'union', operands })).body).toMatchObject({
      code: 'not-a-solid',
      pointer: '/operands/0',
    });
  });
});

describe('with a low limit on results', () => {
  const limited = useServer({ maxResults: 100, workers: 1 });
  test.each([
    ['faces', [sphere(4)]],
    ['intersections', [cubeArray(3, 0), cubeArray(3, 0.75)]],
  ])('too many %s are a 422', async (things, operands) => {
    const { body } = await limited.post(PATH, { op: 'union', operands });
    expect(body).toMatchObject({
      code: 'result-too-large',
      detail: expect.stringContaining(`100 ${things}`),
    });
  });
});

describe('on the pool', () => {
  async function onePlusTwoWorkers(expression) {
    const result = await server.ok(`${PATH}?include=polygons`, expression);
    const alone = await server.ok(`${PATH}?include=polygons&workers=1`, expression);
    expect(JSON.stringify(answerOf(alone)) === JSON.stringify(answerOf(result))).toBe(true);
    checkSolid(result);
    return result;
  }

  test("the thesis's two offset arrays of 216 cubes", async () => {
    const result = await onePlusTwoWorkers({ op: 'union', operands: [cubeArray(6, 0), cubeArray(6, 0.75)] });
    // Along each axis the two rows overlap in 11 stretches of a quarter.
    expect(result.volume).toBe(432 - (11 / 4) ** 3);
    const phases = result.timing.phases.map(({ name }) => name);
    expect(phases).toEqual(expect.arrayContaining(['grid', 'intersect', 'split', 'classify']));
  });

  test('a plate less 100 cylinders that end flush with its faces', async () => {
    const result = await onePlusTwoWorkers(drilledPlate(10, 16));
    assertClose(result.volume, 100 - 100 * 8 * 0.09 * Math.sin(Math.PI / 8), 'the volume');
    expect(result.polygons).toHaveLength(6 + 1600);
    expect(result.polygons.filter(({ rings }) => rings.length === 101)).toHaveLength(2);
    expect(result.vertices).toHaveLength(8 + 3200);
  });

  test("the fans at a heat sink's corners do not cost their size squared", async () => {
    const fins = 800;
    const teeth = Array.from({ length: fins }, (_, i) => fins - i).flatMap((x) => [
      [x, 50],
      [x - 0.5, 50],
      [x - 0.5, 0],
      [x - 1, 0],
    ]);
    const sink = prism([[0, -1], [fins, -1], ...teeth], 0, 1);
    const { volume, timing } = await server.ok(PATH, { op: 'union', operands: [sink] });
    expect(volume).toBe(26 * fins);
    expect(timing.phases.find(({ name }) => name === 'intersect').counts.pairs).toBeLessThan(fins ** 2 / 2);
  });

  test('slanted rods of long, thin triangles, with fans for ends', async () => {
    const rods = {
      op: 'intersection',
      operands: [0, 1].map((x) => prism(circle(x, 0, 1, 240), 0, 20 + x, true)),
    };
    const upright = await server.ok(PATH, rods);
    const slanted = mapLeaves(rods, (mesh) => mapped(mesh, rotation([0.3, 0.7, 1.1])));
    const result = await server.ok(PATH, slanted);
    checkBoolean(slanted, result, 10);
    assertClose(result.volume, upright.volume, 'the volume');
    expect(upright.volume).toBeCloseTo(20 * ((2 * Math.PI) / 3 - Math.sqrt(3) / 2), 1);
  });
});
