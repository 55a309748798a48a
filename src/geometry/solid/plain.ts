/**
 * Finds the plain vertices. If, seen from somewhere, all the triangles at a vertex face the eye and go round it once,
 * then none overlaps another. That settles nearly every pair of neighbours in advance.
 */

import { checkpoint } from '../../base/cancellation.js';
import { IntList } from '../../base/growable.js';
import { groupByKey, listAt } from '../../base/lists.js';
import { sharedBytes, sharedInts } from '../../base/memory.js';
import { orient3At } from '../exact/predicates.js';
import { nextEdge, previousEdge, triangleOf } from '../half-edges.js';
import { measureTriangle } from './measure.js';
import type { Surface } from './surface.js';

/** With fewer triangles at a vertex, testing every pair of them costs less than finding an eye. */
const FAN = 16;
const EYE_STEPS = 32;
/** The points that `isPlainFrom` tests. */
const [HUB, EYE, MARK, FROM, TO] = [0, 1, 2, 3, 4];
const points = new Float64Array(15);

/**
 * Sums up the triangles at each vertex from `first` on. `lacking` gets the facing bits that some triangle lacks. `laps`
 * says how often, seen along each axis k, the rim passes the vertex on one side: bit k for once, bit 3 + k for more.
 */
function surveyStars(
  { xyz, corners, facings }: Surface,
  first: number,
  lacking: Uint8Array,
  laps: Uint8Array,
  degrees: Int32Array,
): void {
  const last = first + laps.length;
  for (let at = 0; at < corners.length; at += 3) {
    for (let k = 0; k < 3; k++) {
      const vertex = corners[at + k];
      if (vertex < first || vertex >= last) continue;
      const from = 3 * corners[k === 2 ? at : at + k + 1];
      const to = 3 * corners[k === 0 ? at + 2 : at + k - 1];
      const x = xyz[3 * vertex];
      const y = xyz[3 * vertex + 1];
      const passesX = +(xyz[from] < x) & +(xyz[to] >= x);
      const passes = (+(xyz[from + 1] < y) & +(xyz[to + 1] >= y)) | (6 * passesX);
      degrees[vertex - first]++;
      lacking[vertex - first] |= ~facings[triangleOf(at)];
      laps[vertex - first] |= passes | ((laps[vertex - first] & passes) << 3);
    }
  }
}

/**
 * A direction that the triangles of these half-edges may all face: toward the point nearest the origin in the hull of
 * their normals, by Gilbert's iteration. It is only a guess, which `isPlainFrom` proves or rejects.
 */
function guessView(surface: Surface, star: Int32Array): Float64Array {
  const normals = new Float64Array(3 * star.length);
  for (let i = 0; i < star.length; i++)
    measureTriangle(surface, triangleOf(star[i]), normals.subarray(3 * i));
  const view = normals.slice(0, 3);
  for (let step = 0; step < EYE_STEPS; step++) {
    const square = view[0] ** 2 + view[1] ** 2 + view[2] ** 2;
    let least = Infinity;
    let worst = 0;
    for (let at = 0; at < normals.length; at += 3) {
      const height = normals[at] * view[0] + normals[at + 1] * view[1] + normals[at + 2] * view[2];
      if (height >= least) continue;
      least = height;
      worst = at;
    }
    if (!(least < square / 2)) break;
    const share = (square - least) / (square - 2 * least + 1);
    for (let axis = 0; axis < 3; axis++) view[axis] += share * (normals[worst + axis] - view[axis]);
  }
  return view;
}

/** Whether the triangles of the half-edges that leave one vertex all face an eye along `view`, and go round it once. */
function isPlainFrom({ xyz, corners }: Surface, star: Int32Array, view: Float64Array): boolean {
  const load = (point: number, edge: number): void => {
    for (let axis = 0; axis < 3; axis++) points[3 * point + axis] = xyz[3 * corners[edge] + axis];
  };
  load(HUB, star[0]);
  load(MARK, nextEdge(star[0]));
  const distance = Math.max(...points.subarray(0, 3).map(Math.abs), 1);
  for (let axis = 0; axis < 3; axis++) points[3 * EYE + axis] = points[axis] + distance * view[axis];
  if (!points.subarray(3 * EYE, 3 * EYE + 3).every(Number.isFinite)) return false;
  let laps = 0;
  for (const edge of star) {
    load(FROM, nextEdge(edge));
    load(TO, previousEdge(edge));
    if (orient3At(points, HUB, FROM, TO, EYE) <= 0) return false;
    if (orient3At(points, HUB, MARK, FROM, EYE) < 0 && orient3At(points, HUB, MARK, TO, EYE) >= 0) laps++;
  }
  return laps === 1;
}

/**
 * No axis shows all of a sharp corner, and that is where a CAD face has its fans, whose pairs are too many to test.
 * So each vertex from `first` on that still has a degree gets an eye of its own.
 */
function markPlainFans(surface: Surface, first: number, degrees: Int32Array): void {
  const { corners, plain } = surface;
  const edges = new IntList();
  const hubs = new IntList();
  for (let edge = 0; edge < corners.length; edge++) {
    const i = corners[edge] - first;
    if (i < 0 || i >= degrees.length || degrees[i] === 0) continue;
    // A triangle with a repeated corner has no edges.
    const [from, to] = [corners[nextEdge(edge)], corners[previousEdge(edge)]];
    if (from === to || from === corners[edge] || to === corners[edge]) continue;
    edges.push(edge);
    hubs.push(i);
  }
  const stars = groupByKey(hubs.view(), degrees.length);
  for (let i = 0; i < degrees.length; i++) {
    if (stars.offsets[i + 1] === stars.offsets[i]) continue;
    checkpoint();
    const star = listAt(stars, i).map((item) => edges.data[item]);
    plain[first + i] = +isPlainFrom(surface, star, guessView(surface, star));
  }
}

/** Marks the plain vertices in a range. Nearly all are seen to be so along an axis. */
export function markPlainVertices(surface: Surface, first: number, last: number): void {
  const { plain } = surface;
  const lacking = sharedBytes(last - first);
  const laps = sharedBytes(last - first);
  const degrees = sharedInts(last - first);
  surveyStars(surface, first, lacking, laps, degrees);
  let fans = 0;
  for (let i = 0; i < last - first; i++) {
    const shared = ~lacking[i] & 0b111111;
    plain[first + i] = +(((shared | (shared >> 3)) & laps[i] & ~(laps[i] >> 3) & 7) !== 0);
    if (plain[first + i] || degrees[i] < FAN) degrees[i] = 0;
    else fans++;
  }
  if (fans > 0) markPlainFans(surface, first, degrees);
}
