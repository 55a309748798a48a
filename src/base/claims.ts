/**
 * Calls `work` on each number below `count` that this task is first to claim. `claimed` is one shared counter that
 * starts at zero. Neighbouring items go to different tasks, which evens out clusters, and any one task can finish alone.
 */
export function claimEach(claimed: Int32Array, count: number, work: (item: number) => void): void {
  for (let item = Atomics.add(claimed, 0, 1); item < count; item = Atomics.add(claimed, 0, 1)) work(item);
}
