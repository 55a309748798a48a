/** Closed meshes, wound outward, for the tests and the benchmark of solids. */

// biome-ignore format: a list a line
const BOX_FACES = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

export function box(low, high = low.map((value) => value + 1)) {
  const vertices = Array.from({ length: 8 }, (_, i) =>
    low.map((value, k) => ((i >> k) & 1 ? high[k] : value)),
  );
  return { vertices, faces: BOX_FACES };
}

export const mapped = ({ vertices, faces }, move) => ({ vertices: vertices.map(move), faces });
export const moved = (mesh, by) => mapped(mesh, (p) => p.map((value, k) => value + by[k]));
export const reversed = ({ vertices, faces }) => ({
  vertices,
  faces: faces.map((face) => face.toReversed()),
});

/** Several meshes as the shells of one. */
export function shells(meshes) {
  const whole = { vertices: [], faces: [] };
  for (const { vertices, faces } of meshes) {
    const base = whole.vertices.length;
    for (const vertex of vertices) whole.vertices.push(vertex);
    for (const face of faces) whole.faces.push(face.map((index) => base + index));
  }
  return whole;
}

/** A turn about each axis in order, as a function of a point. */
export function rotation(angles) {
  return (point) =>
    angles.reduce((p, angle, axis) => {
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return p.with(u, cos * p[u] - sin * p[v]).with(v, sin * p[u] + cos * p[v]);
    }, point);
}

/** Applies `change` to every mesh of an expression. */
export function mapLeaves(term, change) {
  return term.op
    ? { op: term.op, operands: term.operands.map((inner) => mapLeaves(inner, change)) }
    : change(term);
}

/** A counter-clockwise outline raised along z. Each end is one face, or with `fans` a fan about a new vertex. */
export function prism(outline, bottom, top, fans = false) {
  const n = outline.length;
  const vertices = [bottom, top].flatMap((z) => outline.map(([x, y]) => [x, y, z]));
  const faces = outline.map((_, i) => [i, (i + 1) % n, n + ((i + 1) % n), n + i]);
  if (fans) {
    const middle = [0, 1].map((k) => outline.reduce((sum, p) => sum + p[k], 0) / n);
    vertices.push([...middle, bottom], [...middle, top]);
    for (let i = 0; i < n; i++) faces.push([2 * n, (i + 1) % n, i], [2 * n + 1, n + i, n + ((i + 1) % n)]);
  } else
    faces.push(
      outline.map((_, i) => n - 1 - i),
      outline.map((_, i) => n + i),
    );
  return { vertices, faces };
}

export function circle(x, y, radius, sides) {
  const step = (2 * Math.PI) / sides;
  return Array.from({ length: sides }, (_, i) => [
    x + radius * Math.cos(i * step),
    y + radius * Math.sin(i * step),
  ]);
}

/** The cone from `apex` up to a counter-clockwise outline at `height`. Its base is a fan about (0, 0). */
export function cone(apex, outline, height) {
  const n = outline.length;
  const faces = outline.flatMap((_, i) => [
    [n, (i + 1) % n, i],
    [n + 1, i, (i + 1) % n],
  ]);
  return { vertices: [...outline.map(([x, y]) => [x, y, height]), apex, [0, 0, height]], faces };
}

/** An octahedron whose faces are each cut into `n` squared triangles, pushed out to `radius()`. */
export function sphere(n, radius = () => 1) {
  const numbers = new Map();
  const vertices = [];
  const faces = [];
  const vertex = (p) => {
    const key = p.join();
    if (!numbers.has(key)) {
      const scale = radius() / Math.hypot(...p);
      numbers.set(key, vertices.push(p.map((value) => value * scale + 0)) - 1);
    }
    return numbers.get(key);
  };
  for (let octant = 0; octant < 8; octant++) {
    const [x, y, z] = [0, 1, 2].map((k) => ((octant >> k) & 1 ? -1 : 1));
    const at = (i, j) => vertex([x * i, y * j, z * (n - i - j)]);
    const add = (...face) => faces.push(x * y * z > 0 ? face : face.reverse());
    for (let i = 0; i < n; i++) {
      for (let j = 0; i + j < n; j++) {
        add(at(i, j), at(i + 1, j), at(i, j + 1));
        if (i + j + 1 < n) add(at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
      }
    }
  }
  return { vertices, faces };
}

/** `n` cubed unit cubes, 1.5 apart, as one mesh. */
export function cubeArray(n, offset) {
  const corner = (i) => [i % n, Math.floor(i / n) % n, Math.floor(i / n / n)].map((k) => 1.5 * k + offset);
  return shells(Array.from({ length: n ** 3 }, (_, i) => box(corner(i))));
}

/** A plate of thickness 1, less `n` squared cylinders that end flush with its faces. */
export function drilledPlate(n, sides, fans = false) {
  const drill = (_, i) => prism(circle((i % n) + 0.5, Math.floor(i / n) + 0.5, 0.3, sides), 0, 1, fans);
  return { op: 'difference', operands: [box([0, 0, 0], [n, n, 1]), ...Array.from({ length: n * n }, drill)] };
}
