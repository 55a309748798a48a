/** Follows each request from its headers to its last byte out, so that whatever it holds is let go however it ends. */
import type { ServerResponse } from 'node:http';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { now } from '../base/clock.js';
import { Problem, type ProblemCode } from '../base/problem.js';
import type { Admission, Hold, Size } from './admission.js';

/** A client that sends or reads less than this is as good as idle. */
const MIN_BYTES_PER_MS = 1;
/** A body keeps its whole length from other requests while it comes, so it must come at a pace that ends within this. */
const LONGEST_UPLOAD_MS = 3_600_000;
const WATCH_MS = 100;
const KEY = Symbol('facetry.exchange');

/** 499, as nginx has it, for a client that left before there was an answer. */
export function statusOf(response: ServerResponse): number {
  return response.headersSent ? response.statusCode : 499;
}

export class Exchange implements Hold {
  queue: Size | null = null;
  bodyBytes = 0;
  answerBytes = 0;
  /** Its place among the exchanges under way, or -1. */
  position = -1;
  /** The method that answered. */
  method = '';
  problem: ProblemCode | undefined;
  /** Stops what is being done for the request. */
  private stop: ((reason: Problem) => void) | null = null;
  private cleanUp: (() => void) | null = null;
  private ended = false;
  /** Whose move it is: the client's while it sends or reads. */
  private phase: 'sending' | 'working' | 'reading' = 'working';
  private windowStart = 0;
  private windowBytes = 0;
  readonly startedAt = now();

  constructor(
    readonly reply: FastifyReply,
    private readonly admission: Admission,
  ) {}

  /** Takes a place in the queue. Like the next three, it throws if there is no room. */
  admit(size: Size): void {
    if (this.ended) throw departed();
    this.admission.admit(this, size);
  }

  /** For a small body that has proved to be large work. */
  readonly joinLarge = (): void => {
    if (this.ended) throw departed();
    this.admission.join(this, 'large');
  };

  holdBody(bytes: number): void {
    if (this.ended) throw departed();
    this.admission.holdBody(this, bytes);
  }

  /** From here on the client is to read, and `bytes` wait for it in memory. */
  holdAnswer(bytes: number): void {
    if (!this.ended) this.admission.holdAnswer(this, bytes);
    this.enter('reading');
  }

  /** Gives up the queue and the body, though the client may go on sending for a while. */
  fail(code: ProblemCode): void {
    this.problem = code;
    this.admission.release(this);
    this.enter('reading');
  }

  enter(phase: Exchange['phase']): void {
    this.phase = phase;
    this.stop = null;
    this.windowStart = 0;
    this.windowBytes = 0;
  }

  /** Notes bytes that the client has sent or read. */
  moved(bytes: number): void {
    this.windowBytes += bytes;
  }

  /** Names what to call if the client leaves, or sends too slowly, in this phase. */
  readonly onStop = (stop: (reason: Problem) => void): void => {
    if (this.ended) stop(departed());
    else this.stop = stop;
  };

  /** Calls `cleanUp` once nothing more will be sent. */
  onEnd(cleanUp: () => void): void {
    if (this.ended) cleanUp();
    else this.cleanUp = cleanUp;
  }

  /** Cuts off a client that has done too little for `idleMs`. */
  watch(time: number, idleMs: number): void {
    const { raw } = this.reply;
    if (this.phase === 'working' && raw.headersSent) this.enter('reading');
    // A pipelined response has no socket until those before it have gone.
    if (this.phase === 'working' || (this.phase === 'reading' && !raw.socket)) return;
    const pace = Math.max(
      MIN_BYTES_PER_MS,
      this.phase === 'sending' ? this.bodyBytes / LONGEST_UPLOAD_MS : 0,
    );
    if (this.windowStart === 0 || this.windowBytes >= pace * idleMs) {
      this.windowStart = time;
      this.windowBytes = 0;
    }
    if (time - this.windowStart < idleMs) return;
    if (this.phase === 'reading') raw.destroy();
    else this.stop?.(tooSlow(pace, idleMs));
  }

  end(): void {
    this.ended = true;
    this.stop?.(departed());
    this.admission.release(this);
    this.cleanUp?.();
    // A connection that is kept alive may hold the request a while longer, and these hold its memory.
    this.stop = null;
    this.cleanUp = null;
  }
}

function departed(): Problem {
  return new Problem('invalid-input', 'The connection closed before the request was answered.');
}

function tooSlow(bytesPerMs: number, idleMs: number): Problem {
  return new Problem(
    'request-timeout',
    `The body came at under ${Math.ceil(bytesPerMs)} kB a second for ${idleMs} ms. Send it faster, or raise the server's --idle-timeout-ms.`,
  );
}

type Followed = FastifyRequest & { [KEY]?: Exchange | null };

/** For a request that may lie outside the API. */
export function findExchange(request: Followed): Exchange | undefined {
  return request[KEY] ?? undefined;
}

export function exchangeOf(request: Followed): Exchange {
  return request[KEY] as Exchange;
}

/** The exchanges under way. */
export class Traffic {
  /** Not a Set: its old tables would keep ended requests alive through minor collections, which doubles their cost. */
  private readonly open: Exchange[] = [];
  private wake: (() => void) | undefined;

  /** Follows every request to the routes of `scope`. */
  constructor(
    scope: FastifyInstance,
    admission: Admission,
    private readonly idleMs: number,
    private readonly onEnd: (exchange: Exchange) => void,
  ) {
    scope.decorateRequest(KEY, null);
    scope.addHook('onRequest', (request: Followed, reply, done) => {
      const exchange = new Exchange(reply, admission);
      request[KEY] = exchange;
      exchange.position = this.open.push(exchange) - 1;
      // The request's own abort signal also fires on a healthy POST, so only the response can tell.
      reply.raw.on('close', () => this.end(exchange));
      done();
    });
    const timer = setInterval(() => this.watch(), WATCH_MS).unref();
    scope.addHook('onClose', async () => clearInterval(timer));
  }

  /** Resolves once the exchanges that are under way have ended. Later ones cannot prolong the wait. */
  async finish(): Promise<void> {
    for (const exchange of [...this.open]) {
      while (exchange.position >= 0) {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    }
  }

  private watch(): void {
    const time = now();
    for (const exchange of [...this.open]) {
      // A pipelined response that is waiting its turn never hears that the connection closed.
      if (exchange.reply.request.raw.socket?.destroyed) this.end(exchange);
      else exchange.watch(time, this.idleMs);
    }
  }

  private end(exchange: Exchange): void {
    const { position } = exchange;
    if (position < 0) return;
    const last = this.open.pop() as Exchange;
    if (last !== exchange) this.open[position] = last;
    last.position = position;
    exchange.position = -1;
    this.onEnd(exchange);
    exchange.end();
    this.wake?.();
  }
}
