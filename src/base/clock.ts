// The first reading loads `performance`, which must not happen between the two that are compared.
performance.now();
const origin = Number(process.hrtime.bigint()) / 1e6 - performance.now();

/** Milliseconds on a monotonic clock that all threads of the process share. */
export function now(): number {
  return origin + performance.now();
}
