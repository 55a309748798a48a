/** A seeded source of floats in [0, 1), independent of the one in src/. */
export function seeded(seed) {
  let state = (seed * 2654435761 + 1) >>> 0 || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  return () => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
}

/** fast-check settings. RUNS multiplies the number of runs, and SEED changes the seed. */
export function runs(count) {
  return { numRuns: count * Number(process.env.RUNS ?? 1), seed: Number(process.env.SEED ?? 1) };
}
