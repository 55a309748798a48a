import { unzeroedFloats } from './memory.js';

interface Space {
  buffer: ArrayBufferLike;
  start: number;
  end: number;
}

/**
 * Hands out the memory of spent arrays. The first touch of a fresh page costs more than most
 * passes over it. Unlike fresh arrays, these are not zeroed.
 */
export class Recycler {
  private readonly spaces: Space[] = [];

  /** No task may use these arrays again. Those that lie end to end make one space. */
  give(...arrays: ArrayBufferView[]): this {
    for (const { buffer, byteOffset: start, byteLength } of arrays) {
      const before = this.spaces.find((space) => space.buffer === buffer && space.end === start);
      if (before) before.end += byteLength;
      else this.spaces.push({ buffer, start, end: start + byteLength });
    }
    return this;
  }

  ints(length: number): Int32Array {
    const { buffer, start } = this.take(4 * length);
    return new Int32Array(buffer, start, length);
  }

  floats(length: number): Float64Array {
    const { buffer, start } = this.take(8 * length);
    return new Float64Array(buffer, start, length);
  }

  private take(bytes: number): Space {
    for (const space of this.spaces) {
      const start = 8 * Math.ceil(space.start / 8);
      if (start + bytes > space.end) continue;
      space.start = start + bytes;
      return { buffer: space.buffer, start, end: space.start };
    }
    const { buffer, byteOffset } = unzeroedFloats(Math.ceil(bytes / 8));
    return { buffer, start: byteOffset, end: byteOffset + bytes };
  }
}
