import { Tally } from '../parallel/watched-executor.js';

/** The percentages that each stage runs between. Only a stored result is 100. */
const BANDS = { decode: [0, 15], compute: [15, 90], encode: [90, 99] };
export type Stage = keyof typeof BANDS;

/** Stands for the tasks that a method has yet to ask for. */
const UNKNOWN_TASKS = 0.25;
/** The most of a band's rest that one reading takes, so that a burst of quick tasks leaves room for a long one. */
const LONGEST_STRIDE = 0.05;

/**
 * How far a request has come. A method finds its tasks as it goes, so no total is known. Each reading moves through the
 * rest of the stage's band by the share of the known work that was done since the last. So it moves only with work, and never back.
 */
export class Progress {
  readonly tally = new Tally();
  stage: Stage = 'decode';
  private percent = 0;
  private done = 0;

  enter(stage: Stage): void {
    this.stage = stage;
    this.percent = BANDS[stage][0];
    this.done = this.tally.done;
  }

  read(): number {
    const done = Math.max(this.done, this.tally.done);
    const share = (done - this.done) / (this.tally.begun - this.done + UNKNOWN_TASKS);
    this.percent += Math.min(share, LONGEST_STRIDE) * (BANDS[this.stage][1] - this.percent);
    this.done = done;
    return Math.floor(this.percent);
  }
}
