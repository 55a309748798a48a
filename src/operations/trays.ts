/**
 * Shared memory in which a small request goes to its worker and its answer comes back. Cloning them would take several
 * fresh buffers a request.
 */
import { copyBytes } from '../base/memory.js';

/** A body up to this size is tried whole on one worker. */
export const SMALL_BODY_BYTES = 2 ** 16;

/** The body comes first, and then room for an answer. */
const TRAY_BYTES = 3 * SMALL_BODY_BYTES;
const TRAYS = 128;
export const NO_TRAY = -1;

export function bodyIn(memory: SharedArrayBuffer, tray: number, length: number): Uint8Array {
  return new Uint8Array(memory, tray * TRAY_BYTES, length);
}

/** Null if the answer does not fit. */
export function answerIn(memory: SharedArrayBuffer, tray: number, length: number): Uint8Array | null {
  if (tray === NO_TRAY || SMALL_BODY_BYTES + length > TRAY_BYTES) return null;
  return new Uint8Array(memory, tray * TRAY_BYTES + SMALL_BODY_BYTES, length);
}

/** The last one given back is the next one taken, so few are ever touched. */
export class Trays {
  readonly memory = new SharedArrayBuffer(TRAYS * TRAY_BYTES);
  private readonly free = Array.from({ length: TRAYS }, (_, tray) => tray);

  take(): number {
    return this.free.pop() ?? NO_TRAY;
  }

  copyAnswer(tray: number, length: number): Uint8Array {
    const copy = Buffer.allocUnsafeSlow(length);
    copyBytes(answerIn(this.memory, tray, length) as Uint8Array, copy, 0);
    return copy;
  }

  give(tray: number): void {
    if (tray !== NO_TRAY) this.free.push(tray);
  }
}
