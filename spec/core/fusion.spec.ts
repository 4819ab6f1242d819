import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish } from '../support/clock.js';
import { separately } from '../support/pipelines.js';
import { naturals, probe } from '../support/probe.js';

const { From, Ops } = Rx;

test('fused steps call back in the order that separate generators would, with no read-ahead', async t => {
  async function trace(between) {
    const log = [];
    const source = Rx.tap(naturals, value => log.push(`read ${value}`));
    const steps = [
      Ops.transform(async value => (log.push(`a ${value}`), value * 2)),
      Ops.filter(value => (log.push(`b ${value}`), value % 4 === 0)),
      Ops.take(2),
    ];
    for await (const value of Rx.run(source, ...steps.flatMap(step => [...between, step]))) log.push(`got ${value}`);
    return log;
  }
  const fused = await trace([]);
  t.deepEqual(fused.slice(0, 7), ['read 1', 'a 1', 'b 2', 'read 2', 'a 2', 'b 4', 'got 4']);
  t.deepEqual(fused, await trace([separately]));
});

test(
  'a read that an operator leaves pending goes on through its steps while the reader is busy',
  clocked(async (t, clock) => {
    for (const leavesReadPending of [
      Ops.chunk({ elapsed: 5 }),
      Ops.timeoutValue({ interval: 5, value: 0 }),
      Ops.merge([probe([0], { every: 5 })]),
    ]) {
      const [start, times] = [clock.now, []];
      const source = Rx.tap(probe([1, 2], { every: [0, 10] }), () => times.push(clock.now - start));
      await finish(
        clock,
        Rx.forEach(source.pipe(leavesReadPending), value => (value === 1 ? 0 : delay(100))),
      );
      t.deepEqual(times, [0, 10]);
    }
  }),
);

test('a sink makes no promise for each value that is at hand', async t => {
  const { promiseHooks } = await import('node:v8');
  let promises = 0;
  const stop = promiseHooks.onInit(() => promises++);
  const values = Array.from({ length: 10_000 }, (_, index) => index);
  const total = await Rx.reduce(
    Rx.run(
      values,
      Ops.transform(() => 1),
      Ops.filter(Boolean),
      Ops.sum(),
    ),
    (_, sum) => sum,
    0,
  );
  stop();
  t.is(total, 10_000);
  t.true(promises < 100, `${promises} promises`);
});

test('a filter that keeps nothing does not starve timers', async t => {
  const error = await t.throwsAsync(
    Rx.takeNextValue(
      Rx.filter(From.count({ amount: 2e8 }), () => false),
      1,
    ),
  );
  t.true(error instanceof Rx.TimeoutError);
});

test('an async source that is always ready does not starve a subscriber of timers', async t => {
  async function* endless() {
    for (let count = 0; count < 2e7; count++) yield count;
  }
  const outcome = await new Promise(resolve => {
    const unsubscribe = From.iterator(endless()).onValue(() => {}, { onDone: () => resolve('starved') });
    setTimeout(() => resolve(unsubscribe()), 0);
  });
  t.is(outcome, undefined);
});
