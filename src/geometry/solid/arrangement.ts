/**
 * The uncut triangles and the pieces together, and their patches: the sets that hang together across edges where just
 * two meet. All of a patch has the same space in front and the same behind, so one class serves for it.
 * Uncut triangles keep their numbers, and the pieces are numbered after all the triangles.
 */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { joinFloats, joinInts, sharedInts } from '../../base/memory.js';
import { unite } from '../../base/union-find.js';
import { compareRational, type RationalPoint } from '../exact/rational-points.js';
import { triangleOf } from '../half-edges.js';
import { ExactPoints, sameRecipe } from './cut-points.js';
import { groupEdges } from './edges.js';
import type { Pieces } from './split.js';
import type { Surface } from './surface.js';

export interface Arrangement {
  surface: Surface;
  cut: Uint8Array;
  /** Here `xyz` holds the input vertices and then the new points, and corners index that. */
  pieces: Pieces;
  /** Disjoint sets of triangles and pieces. */
  patches: Int32Array;
}

export function joinPieces(surface: Surface, cut: Uint8Array, parts: Pieces[]): Arrangement {
  let first = surface.xyz.length / 3;
  for (const { corners, xyz } of parts) {
    for (let at = 0; at < corners.length; at++) if (corners[at] < 0) corners[at] = first + ~corners[at];
    first += xyz.length / 3;
  }
  const pieces = {
    corners: joinInts(parts.map(({ corners }) => corners)),
    planes: joinInts(parts.map(({ planes }) => planes)),
    recipes: joinInts(parts.map(({ recipes }) => recipes)),
    xyz: joinFloats([surface.xyz, ...parts.map(({ xyz }) => xyz)]),
  };
  return { surface, cut, pieces, patches: sharedInts(cut.length + pieces.planes.length) };
}

/**
 * Each sheet made its own copy of a new point. Writes the first that is exactly equal to each, for those that fall to
 * `part`. `welded` gives the first with the same floats.
 */
export function identifyPoints(
  { surface, pieces: { recipes } }: Arrangement,
  welded: Int32Array,
  same: Int32Array,
  part: number,
  parts: number,
): void {
  const base = surface.xyz.length / 3;
  const exactPoints = new ExactPoints(surface);
  /** The distinct points that round alike, once a second recipe has come up. */
  const crowds = new Map<number, { point: number; place: RationalPoint }[]>();
  for (let point = 0; point < same.length; point++) {
    const first = welded[base + point] - base;
    if ((first + base) % parts !== part) continue;
    if (first === point || (first >= 0 && sameRecipe(recipes, first, point))) {
      same[point] = first;
      continue;
    }
    const crowd =
      crowds.get(first) ?? (first < 0 ? [] : [{ point: first, place: exactPoints.at(recipes, first) }]);
    crowds.set(first, crowd);
    let match = crowd.find((known) => sameRecipe(recipes, known.point, point));
    if (!match) {
      const place = exactPoints.at(recipes, point);
      match = crowd.find((known) =>
        [0, 1, 2].every((axis) => compareRational(known.place, place, axis) === 0),
      );
      if (!match) crowd.push({ point, place });
    }
    same[point] = match ? match.point : point;
  }
}

/** Joins a range of uncut triangles to their uncut neighbours, and gives those that have a neighbour of another sort. */
export function spreadOverUncut(
  { surface, cut, patches }: Arrangement,
  start: number,
  end: number,
): Int32Array {
  const { twins, facings } = surface;
  const border = new IntList();
  for (let triangle = start; triangle < end; triangle++) {
    if ((triangle & 0xffff) === 0) checkpoint();
    if (cut[triangle] || facings[triangle] === 0) continue;
    let inner = true;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      const other = triangleOf(twins[edge] - 1);
      if (twins[edge] === 0 || cut[other]) inner = false;
      else if (other < triangle) unite(patches, other, triangle);
    }
    if (!inner) border.push(triangle);
  }
  return border.share();
}

/** The pieces, and after them the uncut triangles that border them. */
export interface Seam {
  corners: Int32Array;
  border: Int32Array;
}

export function listSeam({ surface, pieces }: Arrangement, same: Int32Array, borders: Int32Array[]): Seam {
  const base = surface.xyz.length / 3;
  const border = joinInts(borders);
  const corners = sharedInts(pieces.corners.length + 3 * border.length);
  let at = 0;
  for (; at < pieces.corners.length; at++) {
    const point = pieces.corners[at];
    corners[at] = point < base ? point : base + same[point - base];
  }
  for (const triangle of border)
    for (let k = 0; k < 3; k++) corners[at++] = surface.corners[3 * triangle + k];
  return { corners, border };
}

/** Joins patches across the seam's edges whose lower point is in a range. */
export function spreadOverSeam(
  { cut, pieces, patches }: Arrangement,
  seam: Seam,
  first: number,
  last: number,
): void {
  const { corners, border } = seam;
  const count = pieces.planes.length;
  const { offsets, items } = groupEdges(corners, first, last);
  for (let i = 0; i + 1 < offsets.length; i++) {
    const at = offsets[i];
    if (offsets[i + 1] - at !== 2 || corners[items[at]] === corners[items[at + 1]]) continue;
    const t = triangleOf(items[at]);
    const u = triangleOf(items[at + 1]);
    unite(
      patches,
      t < count ? cut.length + t : border[t - count],
      u < count ? cut.length + u : border[u - count],
    );
  }
}

/** The first triangle or piece from `start` on that is the least member of a patch, or else `end`. */
export function nextPatch(
  { surface: { facings }, cut, patches }: Arrangement,
  start: number,
  end: number,
): number {
  for (let member = start; member < end; member++)
    if (patches[member] === 0 && (member >= cut.length || (!cut[member] && facings[member] !== 0)))
      return member;
  return end;
}
