import { now } from '../base/clock.js';

/** Threads for the requests that find every worker held by a long task. */
export const RELIEF_THREADS = 2;
const LONG_TASK_MS = 200;

/** One request's account with the scheduler. */
export interface Share {
  /** Its time on threads, counted from where the others stood when it came. */
  spentMs: number;
  running: number;
}

/** A task's hold on a thread. */
export interface Turn {
  share: Share;
  startedAt: number;
}

interface Waiter {
  share: Share;
  start(turn: Turn): void;
  refuse(reason: unknown): void;
}

/**
 * Decides which task of large work runs next: one from the request that has had least time, so that short tasks
 * overtake long ones. At most `size` run at once. A task cannot be interrupted, so once that many are long, a request
 * with nothing running gets a relief thread, and the system shares out the cores.
 */
export class Scheduler {
  private waiting: Waiter[] = [];
  /** Oldest first. */
  private readonly turns: Turn[] = [];
  /** The account of the request served last. None stands lower, so time cannot be saved up. */
  private floorMs = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly size: number) {}

  get running(): number {
    return this.turns.length;
  }

  /** The requests that wait with no task running. */
  get stalled(): number {
    return new Set(this.waiting.map(({ share }) => share).filter(({ running }) => running === 0)).size;
  }

  wait(share: Share): Promise<Turn> {
    share.spentMs = Math.max(share.spentMs, this.floorMs);
    return new Promise((start, refuse) => {
      this.waiting.push({ share, start, refuse });
      this.dispatch();
    });
  }

  /** Takes a turn at once, for a thread that is known to be idle. */
  seize(share: Share): Turn {
    const turn = { share, startedAt: now() };
    share.running++;
    this.turns.push(turn);
    return turn;
  }

  end(turn: Turn): void {
    this.turns.splice(this.turns.indexOf(turn), 1);
    turn.share.running--;
    turn.share.spentMs += now() - turn.startedAt;
    this.dispatch();
  }

  /** Fails a request's waiting tasks, which would keep its memory alive. */
  dismiss(share: Share, reason: unknown): void {
    for (const waiter of this.waiting) if (waiter.share === share) waiter.refuse(reason);
    this.waiting = this.waiting.filter((waiter) => waiter.share !== share);
  }

  private dispatch(): void {
    clearTimeout(this.timer);
    const { turns, size } = this;
    while (turns.length < size + RELIEF_THREADS) {
      const relief = turns.length >= size;
      let next: Waiter | undefined;
      for (const waiter of this.waiting) {
        if (relief && waiter.share.running > 0) continue;
        if (!next || waiter.share.spentMs < next.share.spentMs) next = waiter;
      }
      if (!next) return;
      const untilLong = relief ? turns[size - 1].startedAt + LONG_TASK_MS - now() : 0;
      if (untilLong > 0) {
        this.timer = setTimeout(() => this.dispatch(), untilLong);
        return;
      }
      this.waiting.splice(this.waiting.indexOf(next), 1);
      this.floorMs = Math.max(this.floorMs, next.share.spentMs);
      next.start(this.seize(next.share));
    }
  }
}
