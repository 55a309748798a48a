/** Small float vectors, for work that is done a few times a request. Hot loops spell their arithmetic out. */
import type { Points } from './points.js';

export function vectorAt({ coordinates, dimension }: Points, point: number): number[] {
  const vector: number[] = [];
  for (let axis = 0; axis < dimension; axis++) vector.push(coordinates[point * dimension + axis]);
  return vector;
}

export function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, value, axis) => sum + value * b[axis], 0);
}

export function norm(a: readonly number[]): number {
  return Math.hypot(...a);
}

/** Adding zero keeps -0 out of results. */
export function times(a: readonly number[], factor: number): number[] {
  return a.map((value) => value * factor + 0);
}

/** `from + factor * direction`. */
export function along(from: readonly number[], direction: readonly number[], factor: number): number[] {
  return from.map((value, axis) => value + factor * direction[axis]);
}

export function cross([ax, ay, az]: readonly number[], [bx, by, bz]: readonly number[]): number[] {
  return [ay * bz - az * by + 0, az * bx - ax * bz + 0, ax * by - ay * bx + 0];
}

/** The first axis on which a 3-D vector is longest. */
export function longestAxis(vector: ArrayLike<number>): number {
  const axis = Math.abs(vector[1]) > Math.abs(vector[0]) ? 1 : 0;
  return Math.abs(vector[2]) > Math.abs(vector[axis]) ? 2 : axis;
}

/** Unit vectors across a 2-D or 3-D unit normal. In 3-D they and the normal are right-handed. */
export function tangents(normal: readonly number[]): number[][] {
  if (normal.length === 2) return [[normal[1], 0 - normal[0]]];
  const sizes = normal.map(Math.abs);
  const axis = sizes.indexOf(Math.min(...sizes));
  const first = along(
    sizes.map((_, other) => Number(other === axis)),
    normal,
    -normal[axis],
  );
  const unit = times(first, 1 / norm(first));
  return [unit, cross(normal, unit)];
}

/** The vector with the given components in a basis. */
export function combine(basis: readonly number[][], components: readonly number[]): number[] {
  return basis.reduce(
    (sum, unit, k) => along(sum, unit, components[k]),
    basis[0].map(() => 0),
  );
}

/** The components of every point along some vectors. */
export function project({ coordinates, dimension }: Points, basis: readonly number[][]): Points {
  const count = coordinates.length / dimension;
  const projected = new Float64Array(count * basis.length);
  for (const [k, unit] of basis.entries()) {
    for (let point = 0; point < count; point++) {
      let sum = 0;
      for (let axis = 0; axis < dimension; axis++) sum += unit[axis] * coordinates[point * dimension + axis];
      projected[point * basis.length + k] = sum;
    }
  }
  return { coordinates: projected, dimension: basis.length };
}
