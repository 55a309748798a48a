/** The rounding errors of single operations, exact unless something overflows or underflows. */

const SPLITTER = 2 ** 27 + 1;

/** `a + b - sum`, where `sum` is the rounded `a + b` (Knuth). */
export function sumError(a: number, b: number, sum: number): number {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

/** `a * b - product`, where `product` is the rounded `a * b` (Dekker). */
export function productError(a: number, b: number, product: number): number {
  const wideA = SPLITTER * a;
  const highA = wideA - (wideA - a);
  const lowA = a - highA;
  const wideB = SPLITTER * b;
  const highB = wideB - (wideB - b);
  const lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}
