import { getEventListeners } from 'node:events';
import test from 'ava';
import { continuously, interval, sleep } from 'pullrx/flow';
import { clocked, delay, finish } from '../support/clock.js';
import { outcomeOf, uncaught } from '../support/probe.js';
import { timeline } from '../support/timeline.js';

test('interval waits before each call', timeline, { source: () => interval(async () => 'x', 3), expect: '---x--x-!' });

test(
  'interval ends normally on its signal',
  clocked(async (t, clock) => {
    const controller = new AbortController();
    const outcome = outcomeOf(interval(() => clock.now, 10, { signal: controller.signal }));
    await clock.tickAsync(25);
    controller.abort();
    t.deepEqual(await outcome, { values: [10, 20] });
  }),
);

test(
  'sleep waits, or rejects with the reason of its signal, and leaves no listener',
  clocked(async (t, clock) => {
    const controller = new AbortController();
    const { signal } = controller;
    await finish(clock, sleep({ secs: 2 }, { signal }));
    t.deepEqual([clock.now, getEventListeners(signal, 'abort')], [2000, []]);
    const cut = sleep(Infinity, { signal });
    controller.abort(new Error('woken'));
    await t.throwsAsync(cut, { message: 'woken' });
    await t.throwsAsync(sleep(1, { signal }), { message: 'woken' });
  }),
);

test(
  'continuously runs every 16 ms until it returns false, and can start again',
  clocked(async (t, clock) => {
    const times = [];
    const loop = continuously(() => times.push(clock.now) % 2 === 1);
    for (let round = 0; round < 2; round++) {
      loop.start();
      loop.start();
      await clock.runAllAsync();
    }
    t.deepEqual(times, [16, 32, 48, 64]);
  }),
);

test(
  'continuously waits for an async call, and a restart during one makes no second loop',
  clocked(async (t, clock) => {
    const times = [];
    const loop = continuously(() => delay(5, times.push(clock.now)), 10);
    loop.start();
    await clock.tickAsync(27);
    loop.cancel();
    loop.start();
    await clock.tickAsync(20);
    loop.cancel();
    t.deepEqual(times, [10, 25, 37]);
  }),
);

test('continuously uses animation frames where there are any', t => {
  const frames = new Set();
  Object.assign(globalThis, {
    requestAnimationFrame: callback => (frames.add(callback), callback),
    cancelAnimationFrame: callback => frames.delete(callback),
  });
  t.teardown(() => delete globalThis.requestAnimationFrame);
  const loop = continuously(() => {});
  loop.start();
  t.is(frames.size, 1);
  loop.cancel();
  t.is(frames.size, 0);
});

test(
  'an error stops continuously and is raised',
  clocked(async (t, clock) => {
    const error = new Error('frame');
    continuously(() => Promise.reject(error), 1).start();
    t.deepEqual(await uncaught(() => clock.runAllAsync()), [error]);
  }),
);
