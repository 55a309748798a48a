/** Cuts to a box, in integers, a simple counter-clockwise ring whose edges are level, upright or diagonal. */
import { signOf } from '../exact/dyadic.js';
import { RIM } from './diagram.js';

export interface Corner<Value = bigint> {
  x: Value;
  y: Value;
  /** The site across the edge that ends here. */
  owner: number;
}

/** `[minX, minY, maxX, maxY]`. */
type Box = bigint[];

function isInside({ x, y }: Corner, box: Box): boolean {
  return x > box[0] && y > box[1] && x < box[2] && y < box[3];
}

/** The part of an edge that is in the open box, or null. */
function cutEdge(from: Corner, to: Corner, box: Box): Corner[] | null {
  const starts = [from.x, from.y];
  const steps = [BigInt(signOf(to.x - from.x)), BigInt(signOf(to.y - from.y))];
  let first = 0n;
  let last = steps[0] === 0n ? (to.y - from.y) * steps[1] : (to.x - from.x) * steps[0];
  for (const [axis, step] of steps.entries()) {
    const [low, high] = [box[axis] - starts[axis], box[axis + 2] - starts[axis]];
    if (step === 0n) {
      if (low >= 0n || high <= 0n) return null;
      continue;
    }
    const [enters, exits] = step > 0n ? [low, high] : [-high, -low];
    if (enters > first) first = enters;
    if (exits < last) last = exits;
  }
  const at = (t: bigint, owner: number): Corner => ({
    x: from.x + t * steps[0],
    y: from.y + t * steps[1],
    owner,
  });
  return first < last ? [at(first, RIM), at(last, to.owner)] : null;
}

/** The runs of the ring through the box. One goes on past a corner on the rim only if the ring turns left there. */
function runsInside(ring: Corner[], box: Box): Corner[][] {
  const count = ring.length;
  const breaksAt = (i: number): boolean => {
    const [a, b, c] = [ring[(i + count - 1) % count], ring[i], ring[(i + 1) % count]];
    if (isInside(b, box)) return false;
    const within = b.x >= box[0] && b.y >= box[1] && b.x <= box[2] && b.y <= box[3];
    if (!within || (b.x - a.x) * (c.y - b.y) <= (b.y - a.y) * (c.x - b.x)) return true;
    return !cutEdge(a, b, box) || !cutEdge(b, c, box);
  };
  const start = ring.findIndex((_, i) => breaksAt(i));
  if (start < 0) return [];
  const runs: Corner[][] = [];
  for (let step = 0; step < count; step++) {
    const i = (start + step) % count;
    const part = cutEdge(ring[i], ring[(i + 1) % count], box);
    if (part && breaksAt(i)) runs.push(part);
    else if (part) runs[runs.length - 1].push(part[1]);
  }
  return runs;
}

/** Whether a ring, none of which is in the open box, goes round it. */
function surrounds(ring: Corner[], box: Box): boolean {
  const [x, y] = [box[0] + box[2], box[1] + box[3]];
  let inside = false;
  for (const [i, b] of ring.entries()) {
    const a = ring[(i || ring.length) - 1];
    const rises = 2n * b.y > y;
    if (2n * a.y > y === rises) continue;
    if ((b.x - a.x) * (y - 2n * a.y) > (b.y - a.y) * (x - 2n * a.x) === rises) inside = !inside;
  }
  return inside;
}

/** The corners of what is left. If it is in pieces, they are strung on edges that run there and back. */
export function cutToBox(ring: Corner[], box: Box): Corner[] {
  if (ring.every((corner) => isInside(corner, box))) return ring;
  const [minX, minY, maxX, maxY] = box;
  // biome-ignore format: a corner a pair
  const corners = [[minX, minY], [maxX, minY], [maxX, maxY], [minX, maxY]].map(([x, y]) => ({ x, y, owner: RIM }));
  const runs = runsInside(ring, box);
  if (runs.length === 0) {
    if (ring.some((to, i) => cutEdge(ring[(i || ring.length) - 1], to, box))) return ring;
    return surrounds(ring, box) ? corners : [];
  }

  const perimeter = 2n * (maxX - minX + maxY - minY);
  const placeOf = ({ x, y }: Corner): bigint =>
    y === minY || x === maxX ? x - minX + y - minY : perimeter - (x - minX + y - minY);
  /** How far b is past a, round the rim; a whole lap if they coincide. */
  const gap = (a: Corner, b: Corner): bigint =>
    (placeOf(b) - placeOf(a) + perimeter) % perimeter || perimeter;
  const waiting = new Set(runs);
  const result: Corner[] = [];
  for (const first of waiting) {
    for (let run = first; waiting.delete(run); ) {
      const exit = run[run.length - 1];
      for (const corner of run) result.push(corner);
      run = runs.reduce((a, b) => (gap(exit, b[0]) < gap(exit, a[0]) ? b : a));
      const length = gap(exit, run[0]);
      const passed = corners.filter((corner) => gap(exit, corner) < length);
      result.push(...passed.sort((a, b) => signOf(gap(exit, a) - gap(exit, b))));
    }
    result.push(first[0], result[0]);
  }
  return result;
}
