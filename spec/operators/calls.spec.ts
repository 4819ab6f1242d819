import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, onFakeClock, watch } from '../support/clock.js';
import { through } from '../support/pipelines.js';
import { naturals, outcomeOf, probe } from '../support/probe.js';

const { Ops } = Rx;
const error = new Error('failed');

test(
  'calls with one key run in turn, and a value that waits for its key takes no slot',
  clocked(async (t, clock) => {
    const starts = {};
    const call = value => ((starts[value] = clock.now), delay(10, value));
    const values = ['a1', 'a2', 'a3', 'b1', 'c1'];
    t.deepEqual(
      await finish(clock, through(values, Ops.transformConcurrent(call, { concurrency: 2, key: value => value[0] }))),
      values,
    );
    t.deepEqual(starts, { a1: 0, b1: 0, a2: 10, c1: 10, a3: 20 });
  }),
);

test(
  'one stuck key does not lift the bound on reading ahead',
  clocked(async (t, clock) => {
    const source = probe(naturals);
    const reader = Rx.toGenerator(
      Rx.transformConcurrent(source, () => new Promise(() => {}), { concurrency: 2, buffer: 3, key: () => 1 }),
    );
    reader.next();
    await clock.tickAsync(10);
    t.is(source.reads, 5);
    await reader.return();
  }),
);

test(
  'onError gets each failed call and is awaited, and its own error fails the run',
  clocked(async (t, clock) => {
    const failed = [];
    const call = value => {
      if (value % 2) return value;
      throw error;
    };
    const onError = async (cause, value) => failed.push(await delay(5, [cause, value]));
    t.deepEqual(
      await finish(clock, through([1, 2, 3, 4], Ops.transformConcurrent(call, { concurrency: 2, onError }))),
      [1, 3],
    );
    t.deepEqual(failed, [
      [error, 2],
      [error, 4],
    ]);
    const rethrown = Rx.transformConcurrent([1, 2, 3], call, {
      concurrency: 1,
      onError: cause => Promise.reject(cause),
    });
    t.deepEqual(await outcomeOf(rethrown), { values: [1], error });
  }),
);

test(
  'a delay function is kept to exactly, and undefined means the usual backoff',
  clocked(async (t, clock) => {
    const times = [];
    const call = Rx.retrying(() => (times.push(clock.now), Promise.reject(error)), {
      maximumDelay: 400,
      delay: (_, attempt) => (attempt === 1 ? { secs: 2 } : undefined),
    });
    await t.throwsAsync(finish(clock, call()), { is: error });
    t.true(times[1] === 2000 && times[2] >= 2100 && times[2] <= 2200);
    await t.throwsAsync(Rx.retrying(() => Promise.reject(error), { delay: () => NaN })(), {
      message: /delay's result must be/,
    });
  }),
);

test(
  'timeout aborts and fails an attempt that never settles',
  clocked(async (t, clock) => {
    const signals = [];
    const hangTwice = (_, { signal }) => (signals.push(signal) < 3 ? new Promise(() => {}) : 'answer');
    t.deepEqual(
      await finish(clock, through([1], Ops.transform(Rx.retrying(hangTwice, { timeout: 50, delay: () => 0 })))),
      ['answer'],
    );
    t.deepEqual(
      signals.map(({ reason }) => reason?.name),
      ['TimeoutError', 'TimeoutError', undefined],
    );
    await t.throwsAsync(finish(clock, Rx.retrying(() => new Promise(() => {}), { timeout: 5, attempts: 1 })()), {
      name: 'TimeoutError',
      message: /^retrying:/,
    });
  }),
);

test(
  'rateLimit covers every attempt of every call, and a stop ends the wait for a turn',
  clocked(async (t, clock) => {
    const [times, tried] = [[], new Set()];
    const failOnce = value => (
      times.push(clock.now),
      tried.has(value) ? value : (tried.add(value), Promise.reject(error))
    );
    const call = Rx.retrying(failOnce, { delay: () => 1, timeout: 20, rateLimit: { quantity: 2, elapsed: 100 } });
    t.deepEqual(await finish(clock, through([1, 2, 3], Ops.transformConcurrent(call, { concurrency: 3 }))), [1, 2, 3]);
    t.deepEqual(times, [0, 0, 100, 100, 200, 200]);
    const controller = new AbortController();
    const waiting = [1, 2].map(value => watch(call(value, { signal: controller.signal })));
    await clock.tickAsync(1);
    controller.abort(error);
    await clock.tickAsync(0);
    t.like(waiting, [{ error }, { error }]);
  }),
);

/** Each value is a time, or 'abortable', or 'fails' after 5 ms. It notes what became of each call. */
function accounted(source, options) {
  const signals = [];
  const call = (value, { signal }) => {
    signals.push(signal);
    if (value === 'fails') return delay(5).then(() => Promise.reject(error));
    if (value !== 'abortable') return delay(value, value);
    return new Promise((_, reject) => signal.addEventListener('abort', () => reject(new Error('cancelled'))));
  };
  return { stream: Rx.transformConcurrent(source, call, { concurrency: 4, ...options }), signals };
}

test(
  "after the source's error, a call that gives up holds back no result of the others",
  clocked(async (t, clock) => {
    for (const ordered of [true, false]) {
      const { stream } = accounted(probe(['abortable', 1, 50], { every: 10, error }), { ordered });
      t.deepEqual(await finish(clock, outcomeOf(stream)), { values: [1, 50], error });
    }
  }),
);

test(
  'a call that gives up takes the later values of its key with it',
  clocked(async (t, clock) => {
    const { stream, signals } = accounted(probe(['abortable', 1, 2, 3], { every: 10, error }), {
      key: value => value === 2,
    });
    t.deepEqual([await finish(clock, outcomeOf(stream)), signals.length], [{ values: [2], error }, 2]);
  }),
);

test(
  'a finished call whose result is never delivered has its signal aborted',
  clocked(async (t, clock) => {
    const abortedOf = ({ signals }) => signals.map(({ aborted }) => aborted);
    const failing = accounted([1, 'fails', 2]);
    t.deepEqual(await finish(clock, outcomeOf(failing.stream)), { values: [1], error });
    t.deepEqual(abortedOf(failing), [false, true, true]);

    for (const ordered of [true, false]) {
      const stopped = accounted([1, 2, 3], { ordered });
      await finish(
        clock,
        through(
          stopped.stream,
          Ops.tap(() => delay(10)),
          Ops.take(1),
        ),
      );
      t.deepEqual(abortedOf(stopped), [false, true, true]);
    }
  }),
);

test('a wrapper with a rateLimit starts afresh on a new fake clock, even if calls were waiting on the old one', async t => {
  for (const [spent, expected] of [
    [1000, [0, 50, 100]],
    [0, [50 * 3, 50 * 4, 50 * 5]],
  ]) {
    const limited = Rx.retrying(() => performance.now(), { rateLimit: { quantity: 1, elapsed: 50 } });
    await onFakeClock(clock => {
      for (const value of [1, 2, 3]) limited(value);
      return clock.tickAsync(spent);
    });
    t.deepEqual(await onFakeClock(clock => finish(clock, Promise.all([1, 2, 3].map(limited)))), expected);
  }
});
