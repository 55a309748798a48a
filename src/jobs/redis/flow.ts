/**
 * A partitioned hull as a BullMQ flow. The job's own worker splits the points, hangs a step for each sub-hull and merge
 * under the job, and makes the last merge itself from the points that it still holds. A step's name says what it
 * computes, so a job that is tried again finds the steps that are done and adds only the others.
 */
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FlowJobNode, FlowProducer, Queue, Job as QueueJob } from 'bullmq';
import { now } from '../../base/clock.js';
import { openParcel, type Parcel } from '../../geometry/hull/parcel.js';
import type { Gathered, Scattered } from '../../methods/hull/partition.js';
import { fanIn } from '../../parallel/fan-in.js';
import type { Timeline } from '../../parallel/timeline.js';
import type { Tally } from '../../parallel/watched-executor.js';
import type { Workspace } from '../../parallel/workspace.js';
import { loadBytes } from '../bytes.js';
import { QUEUE_OPTIONS, STEPS } from './connection.js';
import type { Records, StepNote } from './records.js';

const POLL_MS = 20;
/** Parcels on their way to Redis at once. */
const UPLOADS = 8;
/** The most parts in a branch that is added in one transaction, during which Redis serves no one else. */
const BRANCH_PARTS = 128;
/** In the trace, the threads of each process are numbered from a multiple of this. */
const THREADS_A_PROCESS = 1000;

/** What all the steps of a flow share. */
type Terms = Omit<Scattered, 'parcels' | 'merge'>;

/** What a step's BullMQ job carries. `inputs` and `output` name parcels. */
export interface Step extends Terms {
  id: string;
  inputs: string[];
  output: string;
}

/** What a flow needs of its worker and of its job. */
export interface FlowContext {
  records: Records;
  producer: FlowProducer;
  steps: Queue;
  /** The name of this process in the notes of steps. */
  process: string;
  parent: QueueJob;
  workspace: Workspace;
  signal: AbortSignal;
  /** The clock of Redis, less that of this process. */
  clockOffset: number;
}

/** A hull that a step makes, with the steps below it that are still to be added. */
interface Branch {
  output: string;
  parts: number;
  job: FlowJobNode;
}

function digest(content: string | Int32Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 24);
}

export function phaseOf(output: string): string {
  return output.startsWith('hull-') ? 'sub-hulls' : 'merge';
}

export class Flow {
  private readonly id: string;
  private readonly notes = new Map<string, StepNote>();
  private readonly awaited = new Map<string, () => void>();
  private readonly processes: string[];
  private readonly guests = new Set<number>();
  private notesRead = 0;

  constructor(
    private readonly context: FlowContext,
    private readonly timeline: Timeline,
    private readonly tally: Tally,
  ) {
    this.id = context.parent.id as string;
    this.processes = [context.process];
  }

  async reduce({ parcels, merge, ...terms }: Scattered): Promise<Gathered> {
    const { records, workspace } = this.context;
    this.tally.begun += 2 * parcels.length - 2;
    // A part is named by its points, since a try by another release, or on another Node, may split them differently.
    const names = parcels.map((parcel) => digest(openParcel(parcel, terms.dimension).ids));
    await this.readNotes();
    await this.upload(parcels, names);

    const halves = await this.follow(this.mergeToHalves(names, merge, terms));
    this.context.signal.throwIfAborted();
    return {
      halves: await Promise.all(
        halves.map(async ({ output }) => loadBytes(await records.input(this.id, output), workspace)),
      ),
      vertices: names.map((name) => (this.notes.get(`hull-${name}`) as StepNote).vertices),
      processes: new Set([...this.notes.values()].map((note) => note.process)).size,
    };
  }

  /** Runs the hull of each named part and every merge but the last, and gives the two that are left. */
  private async mergeToHalves(names: string[], merge: Scattered['merge'], terms: Terms): Promise<Branch[]> {
    const branch = (output: string, inputs: string[], parts: number, below: Branch[] = []): Branch => {
      const data: Step = { ...terms, id: this.id, inputs, output };
      const opts = { ...QUEUE_OPTIONS, jobId: `${this.id}-${output}` };
      const children = below.map(({ job }) => job);
      return { output, parts, job: { name: phaseOf(output), queueName: STEPS, data, opts, children } };
    };
    // A tree is planned ahead and goes to BullMQ in whole branches. The other schedules merge as results come in.
    const leaves = names.map((name) => async () => {
      const leaf = branch(`hull-${name}`, [`part-${name}`], 1);
      return merge === 'tree' ? leaf : this.run(leaf);
    });
    let halves: Branch[] = [];
    await fanIn(merge, leaves, async (left, right) => {
      const parts = left.parts + right.parts;
      const isLast = parts === names.length;
      const inputs = [left.output, right.output];
      const output = `merge-${digest(inputs.join())}`;
      if (merge === 'tree' && parts <= BRANCH_PARTS && !isLast)
        return branch(output, inputs, parts, [left, right]);
      await Promise.all([this.run(left), this.run(right)]);
      if (!isLast) return this.run(branch(output, inputs, parts));
      halves = [left, right];
      return left;
    });
    return halves;
  }

  private async upload(parcels: Parcel[], names: string[]): Promise<void> {
    const { records, signal } = this.context;
    const remaining = parcels.entries();
    const lane = async (): Promise<void> => {
      for (const [part, parcel] of remaining) {
        signal.throwIfAborted();
        const name = names[part];
        if (!this.notes.has(`hull-${name}`)) await records.write(this.id, 'input', `part-${name}`, [parcel]);
      }
    };
    await Promise.all(Array.from({ length: UPLOADS }, lane));
  }

  /** Adds a branch unless an earlier try did, and waits for its hull. */
  private async run(branch: Branch): Promise<Branch> {
    const { producer, steps, parent, signal } = this.context;
    const { output, job } = branch;
    if (this.notes.has(output)) return branch;
    // BullMQ ignores a step that it holds already, but would add again those below it that have ended and left.
    // A step is noted before it leaves, so one that is neither held nor, after that, noted was never added.
    const nested = job.children !== undefined && job.children.length > 0;
    const held = nested && (await steps.getJobState(`${this.id}-${output}`)) !== 'unknown';
    if (nested) await this.readNotes();
    signal.throwIfAborted();
    if (!held && !this.notes.has(output))
      await producer.add({
        ...job,
        opts: { ...job.opts, parent: { id: this.id, queue: parent.queueQualifiedName } },
      });
    if (!this.notes.has(output)) await new Promise<void>((resolve) => this.awaited.set(output, resolve));
    return branch;
  }

  /** Reads notes until `work` ends. A step that fails ends the job's record, and so aborts the signal. */
  private async follow<T>(work: Promise<T>): Promise<T> {
    const ended = work.then(() => true);
    while (!(await Promise.race([ended, sleep(POLL_MS, false)]))) {
      this.context.signal.throwIfAborted();
      await this.readNotes();
    }
    return work;
  }

  private async readNotes(): Promise<void> {
    const { records, clockOffset } = this.context;
    const from = this.notesRead;
    const notes = await records.steps(this.id, from);
    this.notesRead = Math.max(this.notesRead, from + notes.length);
    for (const note of notes) {
      const { output, process, thread, busyMs, ended } = note;
      if (this.notes.has(output)) continue;
      this.notes.set(output, note);
      if (!this.processes.includes(process)) this.processes.push(process);
      const end = Math.min(now(), ended - clockOffset);
      const worker = THREADS_A_PROCESS * this.processes.indexOf(process) + thread;
      this.timeline.record(phaseOf(output), worker, end - busyMs, end);
      if (process !== this.context.process) this.timeline.guests = this.guests.add(worker).size;
      this.tally.ended++;
      this.awaited.get(output)?.();
    }
  }
}
