import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { deadlineProblem } from '../base/cancellation.js';
import { now } from '../base/clock.js';
import { copyBytes } from '../base/memory.js';
import { fromProblemData, toProblemData } from '../base/problem.js';
import type { Pool } from '../parallel/pool.js';
import { spendBuffer } from '../parallel/reclaim.js';
import { peekTimeout } from './peek-timeout.js';
import type { Answer, OnCancel, Request } from './pipeline.js';
import { type Letter, type Outcome, type Reply, SENT, SERVED, serveLane, TAKEN } from './small-requests.js';
import { bodyIn, NO_TRAY, Trays } from './trays.js';

/** A lane takes requests while it has less than this much work in hand. */
const BACKLOG_MS = 6;
/** A busy system holds up any thread this long now and then, which is no reason to open a second lane. */
const PAUSE_MS = 8;
/** With no thread to spare it takes this much, so that it does not run dry during a long turn of the event loop. */
const FULL_BACKLOG_MS = 50;
/** One timer looks at all deadlines this often, which is cheaper than a timer each. */
const WATCH_MS = 20;
/** A request that keeps its lane this long has missed its checkpoints, and the thread is killed. */
const STUCK_MS = 3000;

interface Entry {
  request: Request;
  /** Its own while it is in a lane. */
  tray: number;
  /** Worked out only if the request is kept waiting. */
  deadline: number | undefined;
  abandoned: boolean;
  resolve(answer: Answer | null): void;
  reject(error: unknown): void;
}

function deadlineOf({ query, body, receivedAt, timeoutMs }: Request): number {
  const asked = Number(new URLSearchParams(query).get('timeoutMs')) || peekTimeout(body);
  return receivedAt + (asked && asked >= 1 ? Math.min(asked, timeoutMs) : timeoutMs);
}

function abandon(entry: Entry): void {
  entry.abandoned = true;
  entry.reject(deadlineProblem());
}

/** A thread that answers small requests in the order sent, for as long as they keep coming. */
class Lane {
  /** Sent, and not yet answered. */
  readonly entries: Entry[] = [];
  readonly kill = new AbortController();
  /** When it last answered, or else got work. */
  since = 0;
  private unrung = 0;
  private readonly channel = new MessageChannel();
  private readonly bell = new Int32Array(new SharedArrayBuffer(12));

  constructor(private readonly trays: Trays) {}

  private readonly ring = (): void => {
    this.unrung = 0;
    Atomics.notify(this.bell, SENT);
  };

  /** Whether a thread has come to it. A new one can take seconds to start on a busy machine. */
  get served(): boolean {
    return Atomics.load(this.bell, SERVED) === 1;
  }

  send(entry: Entry): void {
    if (this.entries.push(entry) === 1) this.since = now();
    const { body } = entry.request;
    const tray = this.trays.take();
    entry.tray = tray;
    if (tray !== NO_TRAY) copyBytes(body, bodyIn(this.trays.memory, tray, body.length), 0);
    const letter: Letter = [{ ...entry.request, body: tray === NO_TRAY ? body : body.length }, tray];
    this.channel.port1.postMessage(letter);
    Atomics.add(this.bell, SENT, 1);
    // One notice serves all that arrive in this turn.
    if (this.unrung++ === 0) setImmediate(this.ring);
  }

  /** The place among `entries` of the request that the thread took last, or else 0. */
  private get current(): number {
    const untaken = (Atomics.load(this.bell, SENT) - Atomics.load(this.bell, TAKEN)) | 0;
    return Math.max(0, this.entries.length - untaken - 1);
  }

  private settle(entry: Entry | undefined, outcome: Outcome): void {
    if (!entry) return;
    if (!outcome) entry.resolve(null);
    else if ('problem' in outcome) entry.reject(fromProblemData(outcome.problem));
    else {
      const { bytes, headers, method, warnings } = outcome;
      const chunk = typeof bytes === 'number' ? this.trays.copyAnswer(entry.tray, bytes) : bytes;
      entry.resolve({ chunks: [chunk], headers, method, warnings });
      spendBuffer(entry.request.body.length + chunk.length);
    }
    this.trays.give(entry.tray);
  }

  /** Resolves once the thread has left the lane. The entries that remain have no answer, and can be sent again. */
  async run(pool: Pool, onAnswer: (ms: number) => void): Promise<void> {
    const { port1, port2 } = this.channel;
    const take = ({ outcome, ms }: Reply): void => {
      this.since = now();
      this.settle(this.entries.shift(), outcome);
      onAnswer(ms);
    };
    port1.on('message', take);
    let failure: Outcome | undefined;
    let last: Reply | null = null;
    try {
      const terms = { kill: this.kill.signal, transfer: [port2] };
      const receipt = await pool.runNow(
        serveLane,
        { port: port2, bell: this.bell, memory: this.trays.memory },
        terms,
      );
      if (receipt.looseBytes > 0) pool.drop(0);
      if ('problem' in receipt) failure = receipt;
      else last = receipt.output;
    } catch (error) {
      // A request that was only slow gets the rest of its time as large work.
      failure = this.kill.signal.aborted ? null : { problem: toProblemData(error) };
    }
    for (let late = receiveMessageOnPort(port1); late; late = receiveMessageOnPort(port1)) take(late.message);
    if (last) take(last);
    port1.close();
    // A thread that has been told to die may write a little longer, so its trays are not used again at once.
    for (const entry of this.entries) {
      const { tray } = entry;
      entry.tray = NO_TRAY;
      if (failure === undefined) this.trays.give(tray);
      else setTimeout(() => this.trays.give(tray), STUCK_MS).unref();
    }
    if (failure !== undefined) this.settle(this.entries.splice(this.current, 1)[0], failure);
  }
}

/**
 * Sends small requests down lanes. One lane may always open, whatever large work is doing. Others open only for work
 * that the first cannot keep up with, since a thread that never sleeps is the cheapest, and only on idle workers.
 */
export class Lanes {
  private readonly queue: Entry[] = [];
  private readonly lanes: Lane[] = [];
  private readonly trays = new Trays();
  /** A running mean of the time that a request takes. */
  private usualMs = 1;
  private watch: NodeJS.Timeout | undefined;

  constructor(private readonly pool: Pool) {}

  get waiting(): number {
    return this.lanes.reduce((sum, { entries }) => sum + Math.max(0, entries.length - 1), this.queue.length);
  }

  /** Gives null for a request that must run as large work. */
  answer(request: Request, onCancel?: OnCancel): Promise<Answer | null> {
    this.watch ??= setInterval(() => this.inspect(), WATCH_MS).unref();
    return new Promise((resolve, reject) => {
      const entry = {
        request,
        tray: NO_TRAY,
        deadline: undefined,
        abandoned: false,
        resolve,
        reject,
      };
      onCancel?.(() => abandon(entry));
      this.queue.push(entry);
      this.flush();
    });
  }

  private inspect(): void {
    const time = now();
    for (const entry of this.queue.concat(...this.lanes.map(({ entries }) => entries))) {
      if (entry.abandoned || time - entry.request.receivedAt < WATCH_MS) continue;
      entry.deadline ??= deadlineOf(entry.request);
      if (time > entry.deadline) abandon(entry);
    }
    for (const lane of this.lanes) {
      if (!lane.served) lane.since = time;
      else if (lane.entries.length > 0 && time - lane.since > STUCK_MS) lane.kill.abort();
    }
    if (this.lanes.length > 0) return;
    clearInterval(this.watch);
    this.watch = undefined;
  }

  private flush(): void {
    const { queue, lanes, pool } = this;
    while (queue.length > 0) {
      if (queue[0].abandoned) {
        queue.shift();
        continue;
      }
      const canOpen = lanes.length === 0 || pool.busy < pool.size;
      const lane =
        lanes.find((open) => this.backlogMs(open) < BACKLOG_MS) ?? (canOpen ? null : this.leastFull());
      if (lane) lane.send(queue.shift() as Entry);
      else if (canOpen) void this.open();
      else return;
    }
  }

  private leastFull(): Lane | null {
    const lane = this.lanes.reduce((a, b) => (this.backlogMs(b) < this.backlogMs(a) ? b : a));
    return this.backlogMs(lane) < FULL_BACKLOG_MS ? lane : null;
  }

  private backlogMs({ entries, since }: Lane): number {
    return entries.length === 0 ? 0 : Math.max(entries.length * this.usualMs, now() - since - PAUSE_MS);
  }

  private async open(): Promise<void> {
    const lane = new Lane(this.trays);
    this.lanes.push(lane);
    await lane.run(this.pool, (ms) => {
      this.usualMs += (Math.min(ms, 2 * BACKLOG_MS) - this.usualMs) / 32;
      this.flush();
    });
    this.lanes.splice(this.lanes.indexOf(lane), 1);
    this.queue.unshift(...lane.entries);
    this.flush();
  }
}
