import { Problem } from '../base/problem.js';
import { SMALL_BODY_BYTES } from '../operations/service.js';
import type { Settings } from './settings.js';

function overloaded(cause: string): Problem {
  return new Problem('overloaded', `${cause} Try again shortly.`);
}

export function shuttingDown(): Problem {
  return overloaded('The server is shutting down.');
}

/** Each size of work has a queue of its own, so that a line of large requests turns no small one away. */
export type Size = 'small' | 'large';

/** What one request holds. */
export interface Hold {
  queue: Size | null;
  bodyBytes: number;
  answerBytes: number;
}

/**
 * Counts the requests that await an answer and the bytes that all hold, and refuses what would pass either limit.
 * The limit on bytes spares what is small, which the limit on requests bounds, and a request that is alone, which
 * could never be served otherwise.
 */
export class Admission {
  /** Whether all new work is refused. */
  closed = false;
  private readonly queued = { small: 0, large: 0 };
  private bodyBytes = 0;
  private answerBytes = 0;

  constructor(private readonly limits: Pick<Settings, 'workers' | 'maxQueue' | 'maxInflightBytes'>) {}

  get requests(): number {
    return this.queued.small + this.queued.large;
  }

  get bytes(): number {
    return this.bodyBytes + this.answerBytes;
  }

  admit(hold: Hold, size: Size): void {
    if (this.closed) throw shuttingDown();
    this.join(hold, size);
  }

  /** Moves an admitted request to a queue, unless it is there already. */
  join(hold: Hold, size: Size): void {
    if (hold.queue === size) return;
    if (this.queued[size] >= this.limits.workers + this.limits.maxQueue)
      throw overloaded('As many requests are waiting as --max-queue allows.');
    this.leaveQueue(hold);
    this.queued[size]++;
    hold.queue = size;
  }

  /** Raises a request's body to `bytes` in all. */
  holdBody(hold: Hold, bytes: number): void {
    if (bytes <= hold.bodyBytes || bytes <= SMALL_BODY_BYTES) return;
    const others = this.bytes - hold.bodyBytes;
    if (others > 0 && others + bytes > this.limits.maxInflightBytes)
      throw overloaded('The body does not fit in what is left of --max-inflight-bytes.');
    this.bodyBytes += bytes - hold.bodyBytes;
    hold.bodyBytes = bytes;
  }

  /** Finished work is thrown away only if the answers that clients have yet to read pass the limit by themselves. */
  holdAnswer(hold: Hold, bytes: number): void {
    this.leaveQueue(hold);
    if (bytes <= SMALL_BODY_BYTES) return;
    if (this.answerBytes >= this.limits.maxInflightBytes)
      throw overloaded('Responses that have not been read yet fill --max-inflight-bytes.');
    this.answerBytes += bytes;
    hold.answerBytes = bytes;
  }

  private leaveQueue(hold: Hold): void {
    if (hold.queue) this.queued[hold.queue]--;
    hold.queue = null;
  }

  release(hold: Hold): void {
    this.leaveQueue(hold);
    this.bodyBytes -= hold.bodyBytes;
    this.answerBytes -= hold.answerBytes;
    hold.bodyBytes = 0;
    hold.answerBytes = 0;
  }
}
