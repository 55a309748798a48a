/**
 * The exact sign of a sum of cosines of angles that are whole multiples of one power of two of a degree.
 * Whether it is zero is a question about roots of unity. If it is not, enough digits tell its sign.
 */
import { signOf } from './dyadic.js';

/** `weight` times the cosine of `angle`. */
export interface CosineTerm {
  weight: number;
  angle: bigint;
}

/** The series below lose far fewer bits than these. */
const GUARD_BITS = 32n;

/** The same sum with distinct angles within a right angle, and no term that is zero. */
function collect(terms: CosineTerm[], turn: bigint): CosineTerm[] {
  const weights = new Map<bigint, number>();
  for (const { weight, angle } of terms) {
    let rest = (angle < 0n ? -angle : angle) % turn;
    if (2n * rest > turn) rest = turn - rest;
    const obtuse = 4n * rest > turn;
    if (obtuse) rest = turn / 2n - rest;
    if (4n * rest !== turn) weights.set(rest, (weights.get(rest) ?? 0) + (obtuse ? -weight : weight));
  }
  return [...weights].filter(([, weight]) => weight !== 0).map(([angle, weight]) => ({ weight, angle }));
}

/**
 * A turn is 2^m * 9 * 5 units, so a root of unity is a product of three, of those orders. Each of the three has a
 * basis over the rationals, their products are a basis too, and in it the sum is zero only if every coefficient is.
 */
function vanishes(terms: CosineTerm[], turn: bigint): boolean {
  const half = turn / 90n;
  const coefficients = new Map<bigint, number>();
  for (const { weight, angle } of terms) {
    for (const power of [angle, turn - angle]) {
      const [two, nine, five] = [power % (2n * half), power % 9n, power % 5n];
      const sign = (two < half ? 1 : -1) * (nine < 6n ? 1 : -1) * (five < 4n ? 1 : -1);
      for (const i of nine < 6n ? [nine] : [nine - 3n, nine - 6n]) {
        for (const j of five < 4n ? [five] : [0n, 1n, 2n, 3n]) {
          const key = 30n * (two % half) + 5n * i + j;
          coefficients.set(key, (coefficients.get(key) ?? 0) + sign * weight);
        }
      }
    }
  }
  return [...coefficients.values()].every((coefficient) => coefficient === 0);
}

const pis = new Map<bigint, bigint>();

/** Pi times 2^bits, by Machin's formula. */
function fixedPi(bits: bigint): bigint {
  const arccot = (x: bigint): bigint => {
    let sum = 0n;
    for (let power = (1n << bits) / x, k = 1n; power !== 0n; power /= -x * x, k += 2n) sum += power / k;
    return sum;
  };
  const pi = pis.get(bits) ?? 16n * arccot(5n) - 4n * arccot(239n);
  pis.set(bits, pi);
  return pi;
}

function fixedCosine(radians: bigint, bits: bigint): bigint {
  const square = (radians * radians) >> bits;
  let sum = 0n;
  for (let term = 1n << bits, k = 1; term !== 0n; k += 2) {
    sum += term;
    term = ((term * square) >> bits) / BigInt(-k * (k + 1));
  }
  return sum;
}

/** `turn` is 360 degrees in the angles' unit, which is at most a degree. */
export function cosineSumSign(given: CosineTerm[], turn: bigint): number {
  const terms = collect(given, turn);
  if (terms.length === 0) return 0;
  for (let bits = 128n; ; bits *= 2n) {
    const circle = 2n * fixedPi(bits);
    let sum = 0n;
    for (const { weight, angle } of terms) sum += BigInt(weight) * fixedCosine((circle * angle) / turn, bits);
    if ((sum < 0n ? -sum : sum) >> GUARD_BITS > 0n) return signOf(sum);
    if (bits === 128n && vanishes(terms, turn)) return 0;
  }
}
