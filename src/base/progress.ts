/** Where the running task says how far it has come, if anyone is watching. */
let gauge: Float32Array | null = null;

/** Names the one number that `advance` writes on this thread. */
export function useGauge(next: Float32Array | null): void {
  gauge = next;
}

/** A loop that can be most of a long task calls this beside its checkpoint. */
export function advance(done: number, total: number): void {
  if (gauge !== null) gauge[0] = done / total;
}
