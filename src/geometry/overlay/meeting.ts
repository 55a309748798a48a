/** How two edges meet, decided exactly. */

import { samePoint } from '../equal-points.js';
import { orient2At } from '../exact/predicates.js';
import { precedes } from '../points.js';
import { crossingPoint } from './crossing.js';

export const APART = -1;
export const CROSS = 0;
export const TOUCH = 1;
export const OVERLAP = 2;

/** The sign of `values[i] - values[j]`. */
export function compareAt(values: Float64Array, i: number, j: number): number {
  return +(values[i] > values[j]) - +(values[i] < values[j]);
}

/** 1 if a point is left of an edge's line, -1 if right, 0 if on it. Edges along an axis and shared vertices skip the predicate. */
export function sideOf(xy: Float64Array, edge: number, point: number): number {
  const a = 2 * edge;
  const c = 2 * point;
  if (isUpright(xy, edge)) return Math.imul(compareAt(xy, a + 3, a + 1), compareAt(xy, a, c));
  if (isLevel(xy, edge)) return Math.imul(compareAt(xy, a + 2, a), compareAt(xy, c + 1, a + 1));
  if (samePoint(xy, edge, point) || samePoint(xy, edge + 1, point)) return 0;
  return orient2At(xy, edge, edge + 1, point);
}

export function largestCoordinate(xy: Float64Array, edge: number): number {
  const at = 2 * edge;
  return Math.max(Math.abs(xy[at]), Math.abs(xy[at + 1]), Math.abs(xy[at + 2]), Math.abs(xy[at + 3]));
}

/** Roughly how far a point is from an edge's line. Reversing the edge changes nothing. */
export function offsetFromLine(xy: Float64Array, edge: number, point: number): number {
  const turned = +precedes(xy, edge + 1, edge);
  const a = 2 * (edge + turned);
  const b = 2 * (edge + 1 - turned);
  const half = Math.max(Math.abs(xy[b] - xy[a]), Math.abs(xy[b + 1] - xy[a + 1])) < Infinity ? 1 : 0.5;
  const dx = xy[b] * half - xy[a] * half;
  const dy = xy[b + 1] * half - xy[a + 1] * half;
  const length = Math.max(dx, Math.abs(dy));
  const x = xy[2 * point] * half - xy[a] * half;
  const y = xy[2 * point + 1] * half - xy[a + 1] * half;
  return Math.abs((dx / length) * y - (dy / length) * x) / half;
}

/** Whether edge p + 1 runs back along edge p. Otherwise the two meet only at their joint. */
export function foldsBack(xy: Float64Array, p: number): boolean {
  return precedes(xy, p, p + 1) !== precedes(xy, p + 1, p + 2) && sideOf(xy, p, p + 2) === 0;
}

function put(xy: Float64Array, point: number, out: Float64Array, at: number): void {
  out[at] = xy[2 * point];
  out[at + 1] = xy[2 * point + 1];
}

function meetInLine(xy: Float64Array, p: number, q: number, out: Float64Array): number {
  const pTurned = +precedes(xy, p + 1, p);
  const qTurned = +precedes(xy, q + 1, q);
  const low = precedes(xy, p + pTurned, q + qTurned) ? q + qTurned : p + pTurned;
  const high = precedes(xy, q + 1 - qTurned, p + 1 - pTurned) ? q + 1 - qTurned : p + 1 - pTurned;
  put(xy, pTurned ? high : low, out, 0);
  put(xy, pTurned ? low : high, out, 2);
  return samePoint(xy, low, high) ? TOUCH : OVERLAP;
}

function isUpright(xy: Float64Array, edge: number): boolean {
  return xy[2 * edge] === xy[2 * edge + 2];
}

function isLevel(xy: Float64Array, edge: number): boolean {
  return xy[2 * edge + 1] === xy[2 * edge + 3];
}

/** An upright edge and a level one are their own boxes, so they meet, at one point. */
function meetSquarely(xy: Float64Array, upright: number, level: number, out: Float64Array): number {
  const x = xy[2 * upright];
  const y = xy[2 * level + 1];
  let end = -1;
  if (y === xy[2 * upright + 1]) end = upright;
  else if (y === xy[2 * upright + 3]) end = upright + 1;
  else if (x === xy[2 * level]) end = level;
  else if (x === xy[2 * level + 2]) end = level + 1;
  out[0] = end < 0 ? x + 0 : xy[2 * end];
  out[1] = end < 0 ? y + 0 : xy[2 * end + 1];
  return end < 0 ? CROSS : TOUCH;
}

/**
 * Classes edges p and q, whose boxes must meet; either may have no length. The point goes to the first two places
 * of `out`, and the end of an overlap, in p's direction, to the next two.
 */
export function meet(xy: Float64Array, p: number, q: number, out: Float64Array): number {
  if (isUpright(xy, p) && isLevel(xy, q)) return meetSquarely(xy, p, q, out);
  if (isLevel(xy, p) && isUpright(xy, q)) return meetSquarely(xy, q, p, out);
  if ((isUpright(xy, p) && isUpright(xy, q)) || (isLevel(xy, p) && isLevel(xy, q)))
    return meetInLine(xy, p, q, out);
  const qFrom = sideOf(xy, p, q);
  const qTo = sideOf(xy, p, q + 1);
  if (qFrom === qTo && qFrom !== 0) return APART;
  const pFrom = sideOf(xy, q, p);
  const pTo = sideOf(xy, q, p + 1);
  if (pFrom === pTo) return pFrom === 0 ? meetInLine(xy, p, q, out) : APART;
  if (pFrom !== 0 && pTo !== 0 && qFrom !== 0 && qTo !== 0) {
    crossingPoint(xy, p, q, out);
    return CROSS;
  }
  put(xy, pFrom === 0 ? p : pTo === 0 ? p + 1 : qFrom === 0 ? q : q + 1, out, 0);
  return TOUCH;
}
