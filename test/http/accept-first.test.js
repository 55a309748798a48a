import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { acceptFirst } from '../../dist/http/accept-first.js';

/** Stands in for a server, so that the test decides what happens in each turn of the event loop. */
function gate() {
  const server = new EventEmitter();
  const passed = [];
  let hook;
  acceptFirst({
    server,
    addHook(_name, added) {
      hook = added;
    },
  });
  return {
    passed,
    connect: () => server.emit('connection'),
    ask: (name) => hook(null, null, () => passed.push(name)),
  };
}

test('requests wait while connections keep coming, and then go on in order', async () => {
  const { passed, connect, ask } = gate();
  ask('before');
  for (const name of ['a', 'b', 'c']) {
    connect();
    ask(name);
    await nextTurn();
    expect(passed).toEqual(['before']);
  }
  await nextTurn();
  ask('after');
  expect(passed).toEqual(['before', 'a', 'b', 'c', 'after']);
});

test('connections that never stop do not hold a request for ever', async () => {
  const { passed, connect, ask } = gate();
  connect();
  ask('held');
  for (const end = Date.now() + 10_000; passed.length === 0 && Date.now() < end; await nextTurn()) connect();
  expect(passed).toEqual(['held']);
});
