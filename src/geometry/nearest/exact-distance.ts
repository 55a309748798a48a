/** Exact comparison of the distances from a query to two points, for every finite float64. */
import { signOf, toIntegers } from '../exact/dyadic.js';
import { productError, sumError } from '../exact/error-free.js';

export const METRICS = ['euclidean', 'manhattan', 'chebyshev'] as const;
export type Metric = (typeof METRICS)[number];

/** A sum of floats with nothing lost: nonoverlapping parts in rising order, as in Shewchuk's expansions. */
const parts = new Float64Array(32);
let partCount = 0;

function add(term: number): void {
  if (term === 0) return;
  let sum = term;
  let kept = 0;
  for (let i = 0; i < partCount; i++) {
    const total = sum + parts[i];
    const error = sumError(sum, parts[i], total);
    if (error !== 0) parts[kept++] = error;
    sum = total;
  }
  if (sum !== 0) parts[kept++] = sum;
  partCount = kept;
}

function addProduct(a: number, b: number): void {
  add(productError(a, b, a * b));
  add(a * b);
}

/** Adds `sign` times |a - q|. */
function addGap(a: number, q: number, sign: number): void {
  add(sign * Math.max(a, q));
  add(-sign * Math.min(a, q));
}

function takeSign(): number {
  const sign = partCount === 0 ? 0 : Math.sign(parts[partCount - 1]);
  partCount = 0;
  return sign;
}

/** Products of two such values neither overflow nor lose a bit to underflow. */
function isModerate(point: Float64Array): boolean {
  for (let k = 0; k < point.length; k++) {
    const size = Math.abs(point[k]);
    if (!(size < 2 ** 400 && (size > 2 ** -400 || size === 0))) return false;
  }
  return true;
}

function farthestAxis(p: Float64Array, q: Float64Array): number {
  addGap(p[1], q[1], 1);
  addGap(p[0], q[0], -1);
  return takeSign() > 0 ? 1 : 0;
}

function compareInIntegers(metric: Metric, a: Float64Array, b: Float64Array, q: Float64Array): number {
  const { integers } = toIntegers([...q, ...a, ...b]);
  const [first, second] = [q.length, 2 * q.length].map((offset) => {
    let distance = 0n;
    for (let k = 0; k < q.length; k++) {
      const gap = integers[offset + k] - integers[k];
      const size = gap < 0n ? -gap : gap;
      if (metric !== 'chebyshev') distance += metric === 'euclidean' ? size * size : size;
      else if (size > distance) distance = size;
    }
    return distance;
  });
  return signOf(first - second);
}

/** The sign of the distance from q to a, less that from q to b. Chebyshev's metric is for the plane. */
export function compareDistances(metric: Metric, a: Float64Array, b: Float64Array, q: Float64Array): number {
  if (!isModerate(a) || !isModerate(b) || !isModerate(q)) return compareInIntegers(metric, a, b, q);
  if (metric === 'chebyshev') {
    const i = farthestAxis(a, q);
    const j = farthestAxis(b, q);
    addGap(a[i], q[i], 1);
    addGap(b[j], q[j], -1);
    return takeSign();
  }
  for (let k = 0; k < q.length; k++) {
    if (a[k] === b[k]) continue;
    if (metric === 'manhattan') {
      addGap(a[k], q[k], 1);
      addGap(b[k], q[k], -1);
      continue;
    }
    addProduct(a[k], a[k]);
    addProduct(-2 * a[k], q[k]);
    addProduct(-b[k], b[k]);
    addProduct(2 * b[k], q[k]);
  }
  return takeSign();
}

/** The sign of a sum of floats. */
export function sumSign(terms: Float64Array): number {
  if (!isModerate(terms)) return signOf(toIntegers(terms).integers.reduce((sum, term) => sum + term));
  for (let i = 0; i < terms.length; i++) add(terms[i]);
  return takeSign();
}
