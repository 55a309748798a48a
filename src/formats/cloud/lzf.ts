/** Three bytes can stand for at most 264. */
const MAX_RATIO = 88;

/** Inflates Marc Lehmann's LZF. Gives null unless the input is sound and comes to exactly `length` bytes. */
export function inflateLzf(input: Uint8Array, length: number): Uint8Array | null {
  if (length > MAX_RATIO * input.length) return null;
  const out = new Uint8Array(length);
  let to = 0;
  for (let at = 0; at < input.length; ) {
    const control = input[at++];
    if (control < 32) {
      const end = at + control + 1;
      if (end > input.length || to + control + 1 > length) return null;
      while (at < end) out[to++] = input[at++];
      continue;
    }
    const long = control >> 5 === 7;
    if (at + (long ? 2 : 1) > input.length) return null;
    const end = to + (control >> 5) + (long ? input[at++] : 0) + 2;
    let from = to - ((control & 31) << 8) - input[at++] - 1;
    if (from < 0 || end > length) return null;
    // Byte by byte, since a copy may overlap what it writes.
    while (to < end) out[to++] = out[from++];
  }
  return to === length ? out : null;
}
