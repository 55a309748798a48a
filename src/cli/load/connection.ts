/**
 * Turns the events of one autocannon client into whole exchanges. Its own statistics will not do: they count a
 * refusal as a request served, round latency to milliseconds, and miss a request whose connection closes.
 */
import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { now } from '../../base/clock.js';

/** `body` holds the cause when `status` is 0, which means that no response came. */
export interface Exchange {
  start: number;
  end: number;
  status: number;
  body: string;
}

/** On reconnecting, a client keeps the last connection's socket, parser state and requests. These let us drop them. */
interface Client extends EventEmitter {
  conn: Socket;
  parser: { initialize(type: 'RESPONSE'): void };
  pipelinedRequests: { peek(): { body: string }; clear(): void };
}

export class Connection {
  /** When the request now in flight was sent. */
  sentAt = Infinity;
  exchanges = 0;
  private socket?: Socket;
  private response = { body: '' };
  private isClosing = false;
  private cause = '';

  constructor(
    emitter: EventEmitter,
    private readonly timeoutMs: number,
    private readonly record: (exchange: Exchange) => void,
  ) {
    const client = emitter as Client;
    client.on('request', () => {
      if (client.conn !== this.socket) this.reconnected(client);
      // A request that follows `Connection: close` down the same socket is none of the server's business.
      if (!this.isClosing) this.sentAt = now();
    });
    client.on('headers', ({ shouldKeepAlive }: { shouldKeepAlive: boolean }) => {
      this.isClosing = !shouldKeepAlive;
      this.response = client.pipelinedRequests.peek();
    });
    client.on('response', (status: number) => this.finish(status, this.response.body));
    client.on('connError', (error: NodeJS.ErrnoException) => {
      this.cause = error.code ?? error.message;
    });
  }

  private finish(status: number, body: string): void {
    const start = this.sentAt;
    this.sentAt = Infinity;
    this.exchanges++;
    this.record({ start, end: now(), status, body });
  }

  private reconnected(client: Client): void {
    this.socket?.removeAllListeners('data').removeAllListeners('end').removeAllListeners('error');
    this.socket?.on('error', () => {}).destroy();
    this.socket = client.conn;
    client.parser.initialize('RESPONSE');
    client.pipelinedRequests.clear();
    if (this.sentAt < Infinity) {
      // The client's timer may fire a little early by our clock.
      const isLate = now() - this.sentAt > 0.95 * this.timeoutMs;
      this.finish(0, this.cause || (isLate ? 'timeout' : 'connection closed'));
    }
    this.isClosing = false;
    this.cause = '';
  }
}
