import { expect, test } from 'vitest';
import { Scheduler } from '../../dist/parallel/scheduler.js';
import { Seats } from '../../dist/parallel/seats.js';

test('the request that has had least time goes next, and a dismissed one never does', async () => {
  const scheduler = new Scheduler(1);
  const first = await scheduler.wait({ spentMs: 0, running: 0 });
  const order = [];
  const shares = { old: 9000, gone: 0, young: 0, middling: 5000 };
  const waits = Object.entries(shares).map(([name, spentMs]) => {
    const share = { spentMs, running: 0 };
    const waited = scheduler.wait(share).then((turn) => {
      order.push(name);
      scheduler.end(turn);
    }, String);
    if (name === 'gone') scheduler.dismiss(share, 'left');
    return waited;
  });
  scheduler.end(first);
  expect(await Promise.all(waits)).toContain('left');
  expect(order).toEqual(['young', 'middling', 'old']);
});

test('seats pass on in order of arrival, over those that left the line', async () => {
  const seats = new Seats(1);
  const [holder, quitter, next, last] = Array.from({ length: 4 }, () => seats.claim());
  quitter.leave();
  holder.leave();
  expect(await Promise.race([last.seated.then(() => 'last'), next.seated.then(() => 'next')])).toBe('next');
  next.leave();
  last.leave();
  expect([seats.claim().seated, seats.claim().seated]).toEqual([null, expect.any(Promise)]);
});
