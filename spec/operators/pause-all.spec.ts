import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, onFakeClock, watch } from '../support/clock.js';

/** A wrapper whose first attempt for a value in `refusals` fails after `[millis, retryAfter]`. Others take 10 ms. */
function service(refusals, options?) {
  const starts = [];
  async function request(value) {
    starts.push(`${value}@${performance.now()}`);
    const [millis, retryAfter] = refusals[value] ?? [];
    delete refusals[value];
    await delay(millis ?? 10);
    if (millis) throw Object.assign(new Error('refused'), { retryAfter });
    return value;
  }
  return { starts, call: Rx.retrying(request, { delay: error => error.retryAfter, pauseAll: true, ...options }) };
}

const inPairs = (clock, values, call) =>
  finish(clock, Rx.toArray(Rx.transformConcurrent(values, call, { concurrency: 2, ordered: false })));

for (const [pauseAll, start] of [
  [true, 'c@105'],
  [false, 'c@10'],
]) {
  test(
    `with pauseAll: ${pauseAll}, the next call starts as ${start} after an exact wait of 100 from 5`,
    clocked(async (t, clock) => {
      const { starts, call } = service({ a: [5, 100] }, { pauseAll });
      await inPairs(clock, [...'abc'], call);
      t.deepEqual(starts.sort(), ['a@0', 'a@105', 'b@0', start]);
    }),
  );
}

test(
  'a later wait can lengthen the pause but not shorten it, and the pause does not count towards timeout',
  clocked(async (t, clock) => {
    const { starts, call } = service({ a: [5, 100], b: [6, 200], c: [7, 1] }, { timeout: 20, attempts: 2 });
    t.deepEqual(await finish(clock, Promise.all([...'abc'].map(value => call(value)))), [...'abc']);
    t.deepEqual(starts.slice(3).sort(), ['a@206', 'b@206', 'c@206']);
  }),
);

test(
  'the usual delay holds back no other call',
  clocked(async (t, clock) => {
    const { starts, call } = service({ a: [5, undefined] });
    await inPairs(clock, [...'abc'], call);
    t.is(starts[2], 'c@10');
  }),
);

test(
  'calls that wait for their turn under rateLimit are held back too, and keep to the rate afterwards',
  clocked(async (t, clock) => {
    const { starts, call } = service({ a: [5, 100] }, { rateLimit: { quantity: 1, elapsed: 20 } });
    await finish(clock, Promise.all([...'abc'].map(value => call(value))));
    t.deepEqual(starts, ['a@0', 'b@105', 'c@125', 'a@145']);
  }),
);

test(
  'a stop ends the wait of a call and leaves no timer, and the pause still holds for later calls',
  clocked(async (t, clock) => {
    const { starts, call } = service({ a: [5, 100] });
    const stop = new AbortController();
    const refused = watch(call('a', { signal: stop.signal }));
    await clock.tickAsync(10);
    const held = watch(call('b', { signal: stop.signal }));
    stop.abort('enough');
    await clock.tickAsync(0);
    t.deepEqual([refused.error, held.error, clock.countTimers()], ['enough', 'enough', 0]);
    await finish(clock, call('c'));
    t.deepEqual(starts, ['a@0', 'c@105']);
  }),
);

test("a pause on one test's fake clock does not reach the next", async t => {
  const { starts, call } = service({ a: [5, 1000] });
  await onFakeClock(clock => (call('a'), clock.tickAsync(10)));
  await onFakeClock(clock => finish(clock, call('b')));
  t.deepEqual(starts, ['a@0', 'b@0']);
});

test('pauseAll must be a boolean', t => {
  t.throws(() => service({}, { pauseAll: 1 }), { message: /retrying: pauseAll must be true or false/ });
});
