import { type ChildProcess, fork } from 'node:child_process';
import { UsageError } from '../flags.js';

export type Greeting = { url: string; workers: number } | { failure: string };

export interface Usage {
  /** Over all threads, since the process began. */
  cpuMs: number;
  memoryBytes: number;
  peakMemoryBytes: number;
}

/** A server in a process of its own, so that the generator shares no event loop or heap with it. */
export class OwnServer {
  url = '';
  workers = 0;
  /** The signal or the exit code that ended the process, once it has ended. */
  end?: string;
  private readonly ended: Promise<void>;
  /** The process answers in order. */
  private readonly listeners: ((message: unknown) => void)[] = [];

  private constructor(private readonly child: ChildProcess) {
    child.on('message', (message) => this.listeners.shift()?.(message));
    this.ended = new Promise((resolve) => {
      const finish = (end: string): void => {
        this.end ??= end;
        for (const listener of this.listeners.splice(0)) listener(null);
        resolve();
      };
      child.once('exit', (code, signal) => finish(signal ?? `exit code ${code}`));
      child.on('error', (error) => finish(error.message));
    });
  }

  /** Settings come from the FACETRY_ variables, ours and those given. Its log is written, as in production, but to nowhere. */
  static async start(variables: NodeJS.ProcessEnv = {}): Promise<OwnServer> {
    const child = fork(new URL('./server-process.js', import.meta.url), {
      env: { ...process.env, ...variables },
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const server = new OwnServer(child);
    const greeting = (await server.nextMessage<Greeting>()) ?? { failure: server.end };
    if ('url' in greeting) return Object.assign(server, greeting);
    await server.stop();
    throw new UsageError(`The server did not start. ${greeting.failure}`);
  }

  private nextMessage<Message>(): Promise<Message | null> {
    return new Promise((resolve) => {
      if (this.end) resolve(null);
      else this.listeners.push(resolve as (message: unknown) => void);
    });
  }

  /** Null once the process has ended. */
  usage(): Promise<Usage | null> {
    this.child.send('usage', () => {});
    return this.nextMessage<Usage>();
  }

  /** It holds nothing that is worth a graceful end. */
  async stop(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.ended;
  }
}
