import { Readable } from 'node:stream';
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle, watch } from '../support/clock.js';
import { naturals, outcomeOf, probe, silent } from '../support/probe.js';
import { scripted, timeline } from '../support/timeline.js';

const { Ops } = Rx;

const takesItsTime = value => delay(value, value);

test('transformConcurrent gives each result as soon as its turn allows', timeline, {
  source: '(3151|)',
  through: Ops.transformConcurrent(takesItsTime, { concurrency: 2 }),
  expect: '---(31)--(51|)',
});
test('transformConcurrent unordered gives each when it is ready', timeline, {
  source: '(3151|)',
  through: Ops.transformConcurrent(takesItsTime, { concurrency: 2, ordered: false }),
  expect: '-1-31-(5|)',
});
test('transformConcurrent does not wait for a silent source', timeline, {
  source: '2',
  through: Ops.transformConcurrent(takesItsTime, { concurrency: 4 }),
  expect: '--2-!',
});
test('transformConcurrent delivers calls that finish although the source has failed', timeline, {
  source: '32#',
  through: Ops.transformConcurrent(takesItsTime, { concurrency: 4 }),
  expect: '---(32#)',
});

test(
  'one slow call idles the rest only once the buffer is full',
  clocked(async (t, clock) => {
    for (const [buffer, expected] of [
      [undefined, 10],
      [0, 2],
      [3, 5],
    ]) {
      const source = probe(naturals);
      let [running, most] = [0, 0];
      const work = async (_, { index }) => {
        most = Math.max(most, ++running);
        await delay(index ? 1 : 100);
        running--;
      };
      const leave = Rx.transformConcurrent(source, work, { concurrency: 2, buffer }).onValue(() => {});
      await clock.tickAsync(99);
      t.deepEqual([source.reads, most], [expected, 2]);
      leave();
      await clock.runAllAsync();
    }
  }),
);

test('an error or a stop aborts the calls that are running, and only those', async t => {
  const error = new Error('failed');
  for (const [source, third] of [
    [naturals, () => Promise.reject(error)],
    [
      naturals,
      () => {
        throw error;
      },
    ],
    [probe([1, 2], { error })],
    [silent(1, 2)],
  ]) {
    const signals = [];
    const work = (value, { signal }) => {
      signals.push(signal);
      if (value === 1) return 'quick';
      return value === 3
        ? third()
        : new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
    };
    const stream = Rx.transformConcurrent(source, work, { concurrency: 2 });
    const outcome = watch(outcomeOf(stream));
    await settle();
    const expected = outcome.settled ? { values: ['quick'], error } : { values: ['quick'] };
    stream.dispose();
    await settle();
    t.deepEqual(outcome.value, expected);
    t.deepEqual(
      signals.slice(0, 2).map(({ aborted }) => aborted),
      [false, true],
    );
  }
});

const twice = value => scripted(`-${value}--${value}|`);
test('flatMap reads one source at a time', timeline, {
  source: 'a-b|',
  through: Ops.flatMap(twice),
  expect: '-a--a-b--b|',
});
test('flatMap can overlap them', timeline, {
  source: 'a-b|',
  through: Ops.flatMap(twice, { concurrency: 2 }),
  expect: '-a-ba-b|',
});
test('switchMap drops the source before', timeline, {
  source: 'a-b|',
  through: Ops.switchMap(twice),
  expect: '-a-b--b|',
});

test('flatMap awaits a promise, which gives a source or the one value', async t => {
  t.deepEqual(await Rx.toArray(Rx.flatMap([[1, 2], 'ab', 3], async value => value)), [1, 2, 'ab', 3]);
  await t.throwsAsync(Rx.toArray(Rx.flatMap([1], value => value)), {
    message: /flatMap: fn's result must be an iterable/,
  });
});

test(
  'switchMap aborts a stale call, not a finished one, and closes what arrives too late',
  clocked(async (t, clock) => {
    const [signals, readables] = [[], []];
    const search = (query, { signal }) => {
      signals.push(signal);
      readables.push(Readable.from([query]));
      return delay(10, readables.at(-1));
    };
    const values = Rx.toArray(Rx.switchMap(probe('ab', { every: 5 }), search));
    await clock.runAllAsync();
    t.deepEqual(await values, ['b']);
    t.deepEqual(
      signals.map(({ aborted }) => aborted),
      [true, false],
    );
    t.true(readables[0].destroyed);
  }),
);

test(
  'a fault in closing a stale source is the error of switchMap',
  clocked(async (t, clock) => {
    const closeError = new Error('close');
    const outer = Rx.manual();
    const iterator = Rx.toGenerator(Rx.switchMap(outer, value => (value ? silent() : probe(naturals, { closeError }))));
    const first = iterator.next();
    outer.set(0);
    await first;
    outer.set(1);
    await t.throwsAsync(finish(clock, iterator.next()), { is: closeError });
  }),
);

test(
  'prefetch lets source and reader work at the same time',
  clocked(async (t, clock) => {
    await finish(
      clock,
      Rx.forEach(Rx.prefetch(probe([1, 2, 3], { every: 10 }), 1), () => delay(10)),
    );
    t.is(clock.now, 40);
  }),
);

test('switchMap drops no result that is ready before the next value', async t => {
  async function* values() {
    yield* [1, 2, 3];
  }
  t.deepEqual(await Rx.toArray(Rx.switchMap(values(), async value => value)), [1, 2, 3]);
});
