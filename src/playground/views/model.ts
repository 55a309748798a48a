/** A scene in space as three.js objects, moved and scaled into the unit ball before float32 can lose its detail. */
import {
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  Color,
  DoubleSide,
  EdgesGeometry,
  FrontSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshLambertMaterial,
  Points,
  PointsMaterial,
  Sphere,
  Vector3,
} from 'three';
import { boundsOf, type Cloud, countOf } from '../cloud.js';
import { h } from '../dom.js';
import { INK } from '../scenes/palette.js';
import { colourOf, type Paint, type Pieces, type SpaceScene } from '../scenes/scene.js';
import { number } from '../words.js';

const MOST_CELLS = 20_000;
const MOST_DOTS = 300_000;
/** Above this many triangles, edges would hide the faces. */
const MOST_EDGED = 200_000;
const CELL_SHRINK = 0.9;
const CREASE_DEGREES = 24;

/** Where the camera starts. Cells are cut away from this side. */
export const EYE = new Vector3(0.48, -0.77, 0.42).normalize();

export interface Model {
  group: Group;
  mesh?: Mesh;
  /** The piece that each triangle of the mesh belongs to. */
  owners: number[];
  /** Shows only this share of the cells. */
  cut?(share: number): void;
  note?: string;
}

type Normalise = (cloud: Cloud) => Float32Array;

function normaliser({ pieces, dots, lines }: SpaceScene): Normalise {
  const clouds = [pieces?.vertices, lines?.ends, ...dots.map((layer) => layer.dots)]
    .filter((cloud) => cloud !== undefined)
    .filter((cloud) => countOf(cloud) > 0);
  const bounds = boundsOf(
    clouds.flatMap(({ coordinates }) => boundsOf(coordinates, 3)),
    3,
  );
  const middle = [0, 1, 2].map((axis) => bounds[axis] / 2 + bounds[axis + 3] / 2);
  let radius = 0;
  for (const { coordinates: xyz } of clouds) {
    for (let at = 0; at < xyz.length; at += 3)
      radius = Math.max(
        radius,
        Math.hypot(xyz[at] - middle[0], xyz[at + 1] - middle[1], xyz[at + 2] - middle[2]) || 0,
      );
  }
  return ({ coordinates }) => {
    const scaled = new Float32Array(coordinates.length);
    for (let at = 0; at < scaled.length; at++)
      scaled[at] = (coordinates[at] - middle[at % 3]) / (radius || 1);
    return scaled;
  };
}

/** Each vertex takes the colour of the index that `owner` gives it. */
function geometryOf(
  positions: Float32Array,
  paint: Paint,
  owner: (vertex: number) => number,
): BufferGeometry {
  const colours = new Float32Array(positions.length);
  const parsed = new Map<string, Color>();
  for (let vertex = 0; 3 * vertex < colours.length; vertex++) {
    const name = colourOf(paint, owner(vertex));
    if (!parsed.has(name)) parsed.set(name, new Color(name));
    parsed.get(name)?.toArray(colours, 3 * vertex);
  }
  const geometry = new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setAttribute('color', new BufferAttribute(colours, 3));
  return inUnitBall(geometry);
}

/** Saves a pass, which unknown points would spoil. */
function inUnitBall(geometry: BufferGeometry): BufferGeometry {
  geometry.boundingSphere = new Sphere(new Vector3(), 1.01);
  return geometry;
}

/** A piece that has faces. Only a cell has a centre other than the origin. */
interface Piece {
  index: number;
  centre: Vector3;
}

function centreOf(faces: number[][], xyz: Float32Array): Vector3 {
  const corners = faces.flat();
  const [centre, corner] = [new Vector3(), new Vector3()];
  for (const vertex of corners) centre.addScaledVector(corner.fromArray(xyz, 3 * vertex), 1 / corners.length);
  return centre;
}

/** In the order of drawing: cells go from far to near, so that cutting away is drawing fewer. */
function choosePieces(model: Model, { faces, look }: Pieces, xyz: Float32Array): Piece[] {
  const isCells = look === 'cells';
  const pieces = faces.flatMap((own, index) =>
    own.length > 0 ? [{ index, centre: centreOf(isCells ? own : [], xyz) }] : [],
  );
  if (!isCells) return pieces;
  if (pieces.length > MOST_CELLS) {
    model.note = `Of ${number(pieces.length)} cells, the ${number(MOST_CELLS)} nearest the middle are drawn.`;
    pieces.sort((a, b) => a.centre.lengthSq() - b.centre.lengthSq()).splice(MOST_CELLS);
  }
  return pieces.sort((a, b) => a.centre.dot(EYE) - b.centre.dot(EYE));
}

interface Tessellation {
  /** Coordinates, of three corners a triangle and of two an edge. */
  triangles: number[];
  edges: number[];
  owners: number[];
  /** Entry i has the corners of triangles and of edges in the first i pieces. */
  ends: number[][];
}

function tessellate(pieces: Piece[], { faces, look }: Pieces, xyz: Float32Array): Tessellation {
  const triangles: number[] = [];
  const edges: number[] = [];
  const owners: number[] = [];
  const ends = [[0, 0]];
  const keep = look === 'cells' ? CELL_SHRINK : 1;
  for (const { index, centre } of pieces) {
    const put = (list: number[], vertex: number): void => {
      for (let axis = 0; axis < 3; axis++)
        list.push(keep * xyz[3 * vertex + axis] + (1 - keep) * centre.getComponent(axis));
    };
    for (const face of faces[index]) {
      for (let k = 2; k < face.length; k++) {
        for (const vertex of [face[0], face[k - 1], face[k]]) put(triangles, vertex);
        owners.push(index);
      }
      if (look === 'solid') continue;
      for (let k = 0; k < face.length; k++) {
        const [from, to] = [face[k], face[(k + 1) % face.length]];
        // Each edge comes once in each direction.
        if (from < to || pieces.length === 1) for (const vertex of [from, to]) put(edges, vertex);
      }
    }
    ends.push([triangles.length / 3, edges.length / 3]);
  }
  return { triangles, edges, owners, ends };
}

function addPieces(model: Model, all: Pieces, normalise: Normalise): void {
  const { colour, look } = all;
  const xyz = normalise(all.vertices);
  const pieces = choosePieces(model, all, xyz);
  const { triangles, edges, owners, ends } = tessellate(pieces, all, xyz);
  model.owners = owners;
  const surface = geometryOf(
    Float32Array.from(triangles),
    colour,
    (vertex) => owners[Math.floor(vertex / 3)],
  );
  const isFlat = look === 'facets' && pieces.length === 1;
  const finish = look === 'facets' ? { transparent: true, opacity: 0.88 } : {};
  model.mesh = new Mesh(
    surface,
    new MeshLambertMaterial({
      vertexColors: true,
      flatShading: true,
      side: isFlat ? DoubleSide : FrontSide,
      polygonOffset: true,
      polygonOffsetFactor: 1,
      polygonOffsetUnits: 1,
      ...finish,
    }),
  );
  model.group.add(model.mesh);
  let outline: BufferGeometry | undefined;
  if (owners.length <= MOST_EDGED) {
    outline =
      look === 'solid'
        ? new EdgesGeometry(surface, CREASE_DEGREES)
        : new BufferGeometry().setAttribute('position', new BufferAttribute(Float32Array.from(edges), 3));
    const lines = new LineSegments(
      inUnitBall(outline),
      new LineBasicMaterial({ color: INK.ground, transparent: true, opacity: look === 'solid' ? 0.8 : 0.45 }),
    );
    lines.renderOrder = 1;
    model.group.add(lines);
  }
  if (look !== 'cells') return;
  model.cut = (share) => {
    const [surfaceEnd, outlineEnd] = ends[Math.ceil(share * pieces.length)];
    surface.setDrawRange(0, surfaceEnd);
    outline?.setDrawRange(0, outlineEnd);
  };
}

let disc: CanvasTexture | undefined;

function discTexture(): CanvasTexture {
  const canvas = h('canvas', { width: 32, height: 32 });
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  pen.fillStyle = '#fff';
  pen.arc(16, 16, 16, 0, 2 * Math.PI);
  pen.fill();
  return new CanvasTexture(canvas);
}

/** Brings dots a little toward the eye, so that the faces at a corner do not bury half of its dot. */
function liftDots(shader: { vertexShader: string }): void {
  const lifted = '$&\ngl_Position = projectionMatrix * vec4(0.993 * mvPosition.xyz, 1.0);';
  shader.vertexShader = shader.vertexShader.replace('#include <project_vertex>', lifted);
}

export function modelOf(scene: SpaceScene): Model {
  const normalise = normaliser(scene);
  const model: Model = { group: new Group(), owners: [] };
  if (scene.pieces) addPieces(model, scene.pieces, normalise);
  disc ??= discTexture();
  for (const { dots, colour, radius } of scene.dots) {
    const count = countOf(dots);
    const size = Math.max(1, 2 * radius * Math.min(1, (60 / count) ** 0.3));
    const material = new PointsMaterial({
      size,
      sizeAttenuation: false,
      vertexColors: true,
      ...(size > 2 && { map: disc, alphaTest: 0.4 }),
    });
    material.onBeforeCompile = liftDots;
    const geometry = geometryOf(normalise(dots), colour, (vertex) => vertex);
    geometry.setDrawRange(0, MOST_DOTS);
    if (count > MOST_DOTS)
      model.note = `Of ${number(count)} points, the first ${number(MOST_DOTS)} are drawn.`;
    model.group.add(new Points(geometry, material));
  }
  if (scene.lines) {
    const geometry = geometryOf(normalise(scene.lines.ends), scene.lines.colour, (vertex) => vertex >> 1);
    model.group.add(
      new LineSegments(
        geometry,
        new LineBasicMaterial({ vertexColors: true, transparent: true, opacity: 0.55 }),
      ),
    );
  }
  return model;
}

export function dispose({ group }: Model): void {
  group.removeFromParent();
  for (const { geometry, material } of group.children as Mesh<BufferGeometry, MeshLambertMaterial>[]) {
    geometry.dispose();
    material.dispose();
  }
}
