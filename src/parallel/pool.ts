import { Piscina } from 'piscina';
import type { StopSignal } from '../base/cancellation.js';
import { type Arena, takeLooseBytes } from '../base/memory.js';
import type { Order, Receipt } from './order.js';
import { reclaim } from './reclaim.js';
import { defineTask, type Task } from './task.js';
import { ArenaStore, Workspace } from './workspace.js';

const ping = defineTask('ping', () => null);

/** How one request's tasks run. */
export interface Terms {
  /** Asks a task to stop. */
  signal: StopSignal;
  /** Ends its thread. */
  kill: AbortSignal;
  arena: Arena | null;
}

/** The worker threads, shared by all requests. */
export class Pool {
  private readonly piscina: Piscina;
  private readonly arenas: ArenaStore;
  private bytesDropped = 0;
  private looseBytes = 0;

  constructor(readonly size: number) {
    this.arenas = new ArenaStore(size, (bytes) => this.drop(bytes));
    this.piscina = new Piscina({
      filename: new URL('../worker.js', import.meta.url).href,
      minThreads: size,
      maxThreads: size,
    });
    // A thread that dies in a task rejects that task. One that dies idle is replaced, and no request is affected.
    this.piscina.on('error', (error) => process.emitWarning(error));
  }

  /** Resolves once workers answer. */
  async ready(): Promise<void> {
    await Promise.all(Array.from({ length: this.size }, () => this.run(ping, null)));
  }

  workspace(): Workspace {
    return new Workspace(this.arenas);
  }

  async run<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    terms?: Terms,
  ): Promise<Receipt<Awaited<Output>>> {
    const { signal = null, arena = null, kill } = terms ?? {};
    const order: Order = { task: task.name, input, signal, arena, bytesDropped: this.bytesDropped };
    const receipt: Receipt<Awaited<Output>> = await this.piscina.run(order, { signal: kill });
    this.looseBytes += receipt.looseBytes;
    return receipt;
  }

  /** Notes shared memory that is now garbage, with all that lay outside arenas. */
  drop(bytes: number): void {
    this.bytesDropped += bytes + this.looseBytes + takeLooseBytes();
    this.looseBytes = 0;
    // Idle workers collect now, and not in the time of the next request. A closing pool may refuse.
    if (reclaim(this.bytesDropped)) this.ready().catch(() => {});
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
