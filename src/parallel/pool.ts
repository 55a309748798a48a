import { Piscina } from 'piscina';
import type { StopSignal } from '../base/cancellation.js';
import type { Order, Receipt } from './order.js';
import { reclaim } from './reclaim.js';
import { defineTask, type Task } from './task.js';

const ping = defineTask('ping', () => null);

/** The worker threads, shared by all requests. */
export class Pool {
  private readonly piscina: Piscina;
  private bytesServed = 0;

  constructor(readonly size: number) {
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

  /** `signal` asks the task to stop; `kill` ends its thread. */
  run<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    signal: StopSignal | null = null,
    kill?: AbortSignal,
  ): Promise<Receipt<Awaited<Output>>> {
    const order: Order = { task: task.name, input, signal, bytesServed: this.bytesServed };
    return this.piscina.run(order, { signal: kill });
  }

  /** Notes that a request has let go of about this much shared memory. */
  release(bytes: number): void {
    this.bytesServed += bytes;
    // Idle workers collect now, and not in the time of the next request. A closing pool may refuse.
    if (reclaim(this.bytesServed)) this.ready().catch(() => {});
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
