import { Readable } from 'node:stream';
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish } from '../support/clock.js';
import { outcomeOf, probe } from '../support/probe.js';
import { timeline } from '../support/timeline.js';

const { From, Ops } = Rx;

const counter = () => {
  let calls = 0;
  return () => ++calls;
};
const func = options => () => From.func(counter(), options);

test('array spaces its values, and ends with the last', timeline, {
  source: () => From.array([1, 2, 3], { interval: 3 }),
  expect: '1--2--(3|)',
});
test('count spaces its values', timeline, {
  source: () => From.count({ amount: 2, offset: 5, interval: 2 }),
  expect: '5-(6|)',
});
test('iterator waits before it reads', timeline, {
  source: () => From.iterator([1, 2].values(), { interval: 2 }),
  expect: '1-2-|',
});
test('func calls at once and then on the interval', timeline, {
  source: func({ interval: 3, maximumRepeats: 3 }),
  expect: '1--2--(3|)',
});
test('func waits out its predelay', timeline, { source: func({ interval: 3, predelay: 2 }), expect: '--1--2-!' });
test('func does not catch up on a slow reader', timeline, {
  source: func({ interval: 2 }),
  busy: 5,
  expect: '1----2----3-!',
});
test('func with loop calls on each pull', timeline, { source: func({ loop: true }), busy: 2, expect: '1-2-3!' });
test('func with loop off calls once', timeline, { source: func({ loop: false, interval: 2 }), expect: '(1|)' });
test('func with manual ignores its interval', timeline, {
  source: func({ manual: true, interval: 1 }),
  expect: '---!',
});
test('func on an interval answers a ping early', timeline, {
  source: func({ interval: 9 }),
  through: Ops.timeoutPing(2),
  expect: '1-2-3!',
});

test('array is a snapshot that knows when it has been read', async t => {
  const values = [1, 2];
  const [stream, empty] = [From.array(values), From.array([])];
  values.push(3);
  await Rx.takeNextValue(stream);
  t.deepEqual([stream.isDone(), empty.isDone()], [false, false]);
  t.deepEqual(await Rx.toArray(Rx.concat([stream, empty])), [1, 2]);
  t.deepEqual([stream.isDone(), empty.isDone(), 'set' in stream], [true, true, false]);
});

for (const options of [{ loop: true }, { manual: true }]) {
  const mode = JSON.stringify(options);
  const drive = stream => {
    const outcomes = Promise.all([outcomeOf(stream), outcomeOf(Rx.transform(stream, async value => value))]);
    for (let count = 0; count < 5 && options.manual; count++) stream.ping();
    return outcomes;
  };

  test(`func ${mode} ends on abort without that result, for all readers`, async t => {
    const next = counter();
    const stream = From.func(async abort => {
      const value = next();
      if (value === 3) abort('enough');
      return value;
    }, options);
    t.deepEqual(await drive(stream), [{ values: [1, 2] }, { values: [1, 2] }]);
    t.deepEqual([stream.isDisposed(), next()], [true, 4]);
  });

  test(`func ${mode} ends after maximumRepeats, for good`, async t => {
    const stream = From.func(counter(), { ...options, maximumRepeats: 2 });
    t.deepEqual(await drive(stream), [{ values: [1, 2] }, { values: [1, 2] }]);
    t.deepEqual(await Rx.toArray(stream), []);
  });

  test(`func ${mode} passes on what its function throws`, async t => {
    const error = new Error('fn');
    t.deepEqual(
      (
        await drive(
          From.func(() => {
            throw error;
          }, options),
        )
      )[1],
      { values: [], error },
    );
  });
}

test(
  'func answers pings one call at a time, in order',
  clocked(async (t, clock) => {
    const waits = [20, 5];
    const stream = From.func(() => delay(waits[0], waits.shift()));
    const values = Rx.toArray(stream, { limit: 2 });
    stream.ping();
    stream.ping();
    t.deepEqual([await finish(clock, values), clock.now], [[20, 5], 25]);
  }),
);

test('disposing From.iterator releases a stream that nobody read', async t => {
  const readable = Readable.from([1]);
  const stream = From.iterator(readable);
  await stream[Symbol.asyncDispose]();
  t.true(readable.destroyed);
});

test('borrow leaves the iterator open', async t => {
  const source = probe([1, 2, 3]);
  const iterator = source[Symbol.asyncIterator]();
  t.is(await Rx.takeNextValue(Rx.borrow(iterator)), 1);
  t.is(await Rx.takeNextValue(Rx.borrow(iterator)), 2);
  t.deepEqual([await Rx.toArray(iterator), source.closes], [[3], 0]);
});

test(
  'a read that a borrower left unfinished goes to the next reader',
  clocked(async (t, clock) => {
    const iterator = probe([1, 2, 3], { every: 10 })[Symbol.asyncIterator]();
    const impatient = maximumWait => finish(clock, Rx.toArray(Rx.borrow(iterator), { maximumWait }));
    t.deepEqual(await impatient(5), []);
    t.deepEqual(await impatient(5), [1]);
    t.deepEqual(await finish(clock, Rx.toArray(iterator)), [2, 3]);
  }),
);
