import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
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
  /** Gives the signal or the exit code that ended the process. */
  readonly ended: Promise<string>;

  private constructor(private readonly child: ChildProcess) {
    this.ended = new Promise((resolve) => {
      child.once('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
      child.on('error', (error) => resolve(error.message));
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
    const greeting = (await server.nextMessage<Greeting>()) ?? { failure: await server.ended };
    if ('url' in greeting) return Object.assign(server, greeting);
    await server.stop();
    throw new UsageError(`The server did not start. ${greeting.failure}`);
  }

  private nextMessage<Message>(): Promise<Message | null> {
    const message = once(this.child, 'message').then(
      ([first]) => first,
      () => null,
    );
    return Promise.race([message, this.ended.then(() => null)]);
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
