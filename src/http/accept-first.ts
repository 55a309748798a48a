import type { FastifyInstance } from 'fastify';
import { now } from '../base/clock.js';

const MAX_HOLD_MS = 20;

/**
 * Node accepts one connection in each turn of the event loop, and under load a turn is long, so new clients and probes
 * would starve. While connections keep coming, requests are held back, which makes turns short.
 */
export function acceptFirst(app: FastifyInstance): void {
  let held: (() => void)[] | null = null;
  let accepted = false;
  let until = 0;

  /** The clock starts after two turns, in which the requests that were already on their way have been read. */
  const check = (turn: number): void => {
    if (turn <= 2) until = now() + MAX_HOLD_MS;
    if (accepted && now() < until) setImmediate(check, turn + 1);
    else {
      const waiting = held ?? [];
      held = null;
      for (const resume of waiting) resume();
    }
    accepted = false;
  };

  app.server.on('connection', () => {
    accepted = true;
    if (held) return;
    held = [];
    setImmediate(check, 0);
  });
  app.addHook('onRequest', (_request, _reply, done) => {
    if (held) held.push(done);
    else done();
  });
}
