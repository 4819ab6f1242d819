import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, finish, settle } from '../support/clock.js';
import { scripted, timeline } from '../support/timeline.js';

const { Ops } = Rx;

test('catchError goes on with its fallback', timeline, {
  source: 'a-#',
  through: Ops.catchError(() => scripted('-x|')),
  expect: 'a--x|',
});
test("catchError does not catch its fallback's error", timeline, {
  source: 'a#',
  through: Ops.catchError(() => scripted('-#')),
  expect: 'a-#',
});

function failing(times, log = []) {
  return value => (log.push(performance.now()) > times ? value : Promise.reject(new Error(`failure ${log.length}`)));
}

test(
  'retrying doubles its delay up to the maximum, with jitter',
  clocked(async (t, clock) => {
    const { random } = Math;
    t.teardown(() => (Math.random = random));
    for (const [chance, gaps] of [
      [0, [50, 100, 150, 150]],
      [1, [100, 200, 300, 300]],
    ]) {
      Math.random = () => chance;
      const times = [];
      t.is(await finish(clock, Rx.retrying(failing(4, times), { attempts: 5, maximumDelay: 300 })('value')), 'value');
      t.deepEqual(
        times.slice(1).map((time, index) => time - times[index]),
        gaps,
      );
    }
  }),
);

test(
  'retrying gives up with the last error, or when told to',
  clocked(async (t, clock) => {
    await t.throwsAsync(finish(clock, Rx.retrying(failing(9))(1)), { message: 'failure 3' });
    const when = async (_, attempt) => attempt < 2;
    await t.throwsAsync(finish(clock, Rx.retrying(failing(9), { attempts: 9, when })(1)), { message: 'failure 2' });
    await t.throwsAsync(Rx.retrying(() => t.fail())(1, { signal: AbortSignal.abort(new Error('off')) }), {
      message: 'off',
    });
  }),
);

for (const [name, options] of [['transform'], ['transformConcurrent', { concurrency: 1 }]]) {
  test(
    `a stop ends the wait of retrying under ${name}`,
    clocked(async (t, clock) => {
      const calls = [];
      const leave = Rx[name]([1], Rx.retrying(failing(9, calls), { delay: 1000 }), options).onValue(() => {});
      await clock.tickAsync(100);
      leave();
      await settle();
      t.deepEqual([calls.length, clock.countTimers()], [1, 0]);
    }),
  );
}

test('retrying checks its arguments', t => {
  t.throws(() => Rx.retrying(() => {}, { attempts: 0 }), { instanceOf: RangeError });
  t.throws(() => Rx.retrying(), { instanceOf: TypeError });
});

test(
  'the default maximumDelay stops the doubling, and never cuts the delay that was given',
  clocked(async (t, clock) => {
    const { random } = Math;
    t.teardown(() => (Math.random = random));
    Math.random = () => 1;
    for (const [secs, gaps] of [
      [20, [20_000, 30_000]],
      [600, [600_000, 600_000]],
    ]) {
      const retriers = [
        call => Rx.retrying(call, { delay: { secs } })([]),
        call => Rx.toArray(Rx.From.retrying(() => call([]), { delay: { secs } })),
      ];
      for (const retry of retriers) {
        const times = [];
        await finish(clock, retry(failing(2, times)));
        t.deepEqual([times[1] - times[0], times[2] - times[1]], gaps);
      }
    }
  }),
);
