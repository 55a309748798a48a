/** Closed meshes for the samples, wound counter-clockwise from outside. */
import type { Input } from '../api/request.js';
import { TURN, times } from './figures.js';
import { jsonInput } from './inputs.js';

export interface Mesh {
  vertices: number[][];
  faces: number[][];
}

/** Turns a profile of `[radius, height]`, going up, about the z axis. An open one is capped at both ends. */
function lathe(profile: number[][], sides: number, closed = false, phase = 0): Mesh {
  const vertices = profile.flatMap(([radius, z]) =>
    times(sides, (i) => [
      radius * Math.cos((TURN * (i + phase)) / sides),
      radius * Math.sin((TURN * (i + phase)) / sides),
      z,
    ]),
  );
  const at = (level: number, i: number): number => (level % profile.length) * sides + (i % sides);
  const walls = times(profile.length - (closed ? 0 : 1), (level) =>
    times(sides, (i) => [at(level, i), at(level, i + 1), at(level + 1, i + 1), at(level + 1, i)]),
  ).flat();
  const caps = [times(sides, (i) => sides - 1 - i), times(sides, (i) => at(profile.length - 1, i))];
  return { vertices, faces: closed ? walls : [...walls, ...caps] };
}

export function box([x, y, z]: number[]): Mesh {
  const { vertices, faces } = lathe(
    [
      [1, -1],
      [1, 1],
    ],
    4,
    false,
    0.5,
  );
  return {
    vertices: vertices.map(([a, b, c]) => [(Math.sign(a) * x) / 2, (Math.sign(b) * y) / 2, (c * z) / 2]),
    faces,
  };
}

export function cylinder(radius: number, height: number): Mesh {
  return lathe(
    [
      [radius, -height / 2],
      [radius, height / 2],
    ],
    48,
  );
}

export function ball(radius: number): Mesh {
  return lathe(
    times(20, (i) => [
      radius * Math.sin((TURN * (i + 0.5)) / 40),
      -radius * Math.cos((TURN * (i + 0.5)) / 40),
    ]),
    40,
  );
}

export function torus(radius: number, thickness: number): Mesh {
  return lathe(
    times(18, (i) => [radius + thickness * Math.cos((TURN * i) / 18), thickness * Math.sin((TURN * i) / 18)]),
    48,
    true,
  );
}

/** Cycles the axes `turns` times, which keeps the winding, and then moves. */
export function placed({ vertices, faces }: Mesh, turns: number, offset = [0, 0, 0]): Mesh {
  const place = (vertex: number[]): number[] =>
    offset.map((shift, axis) => Math.round((vertex[(axis + turns) % 3] + shift) * 1e5) / 1e5 + 0);
  return { vertices: vertices.map(place), faces };
}

export function solid(name: string, mesh: Mesh, turns = 0, offset?: number[]): Input {
  return jsonInput(name, placed(mesh, turns, offset));
}

/** One operand for each axis. */
export function threeWays(name: string, mesh: Mesh): Input[] {
  return times(3, (turns) => solid(`${name} ${'zyx'[turns]}`, mesh, turns));
}

/** The 27 shafts that take a cube of side 9 to a Menger sponge of two levels. */
export function shafts(): Input[] {
  const bundle = (turns: number): Mesh[] =>
    times(9, (i) => {
      const side = i === 4 ? 3 : 1;
      return placed(placed(box([side, side, 9]), 0, [3 * (i % 3) - 3, 3 * Math.floor(i / 3) - 3, 0]), turns);
    });
  return times(3, (turns) => jsonInput(`Shafts ${'zyx'[turns]}`, { op: 'union', operands: bundle(turns) }));
}
