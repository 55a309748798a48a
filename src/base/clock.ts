/** Milliseconds on a monotonic clock that all threads of the process share, as `performance.now` need not be. */
export function now(): number {
  const time = process.hrtime();
  return time[0] * 1e3 + time[1] / 1e6;
}
