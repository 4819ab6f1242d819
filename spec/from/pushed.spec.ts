import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, settle, watch } from '../support/clock.js';
import { outcomeOf } from '../support/probe.js';

const { From } = Rx;

async function overflowed(overflow) {
  const source = Rx.manual({ buffer: 2, overflow });
  const [slow, prompt] = [outcomeOf(source), Rx.toArray(source)];
  for (const value of [1, 2, 3, 4, 5]) source.set(value);
  source.dispose();
  return { ...(await slow), others: await prompt };
}

test('a reader that falls too far behind gets what is queued, then an error, and others are untouched', async t => {
  const { values, error, others } = await overflowed();
  t.deepEqual(
    [values, others],
    [
      [1, 2, 3],
      [1, 2, 3, 4, 5],
    ],
  );
  t.true(error instanceof Rx.BufferOverflowError);
  t.regex(error.message, /buffer.*overflow/);
});

test('the other overflow policies drop the oldest or the newest', async t => {
  t.deepEqual((await overflowed('drop-oldest')).values, [1, 4, 5]);
  t.deepEqual((await overflowed('drop-newest')).values, [1, 2, 3]);
});

test('a long queue keeps its order as it grows and shrinks', async t => {
  const source = Rx.manual();
  const all = outcomeOf(source);
  const sent = [];
  for (const burst of [3, 7, 5000, 2, 100]) {
    for (let count = 0; count < burst; count++) source.set(sent.push(sent.length + 1));
    await (burst > 1000 ? settle() : undefined);
  }
  source.dispose();
  t.deepEqual((await all).values, sent);
});

test('write waits until every pull reader has taken the value, or left', async t => {
  const source = Rx.manual();
  await source.write('nobody listens');
  const [a, b] = [Rx.toGenerator(source), Rx.toGenerator(source)];
  const firsts = [a.next(), b.next()];
  await source.write(1);
  const [second, third] = [watch(source.write(2)), watch(source.write(3))];
  await Promise.all([...firsts, a.next(), a.next()]);
  await settle();
  t.false(second.settled);
  await b.next();
  await settle();
  t.deepEqual([second.settled, third.settled], [true, false]);
  await b.return();
  await settle();
  t.true(third.settled);
  source.dispose();
  await t.throwsAsync(source.write(4), { message: /disposed/ });
});

test('fail comes after the queued values, also reaches later readers, and is final', async t => {
  const source = Rx.manual();
  const error = new Error('failed');
  const outcome = outcomeOf(source);
  source.set(1);
  source.set(2);
  source.fail(error);
  t.deepEqual(await outcome, { values: [1, 2], error });
  t.deepEqual(await outcomeOf(source), { values: [], error });
  t.throws(() => source.set(3), { message: /failed already/ });
});

test('a value emits on every set, is not replayed, and keeps its type', t => {
  const number = From.number(1);
  const seen = [];
  number.onValue(value => seen.push(value));
  number.set(1);
  number.set(1);
  t.throws(() => number.set('2'), { instanceOf: TypeError, message: /must be a number, got "2"/ });
  t.deepEqual([seen, number.last(), From.string().last()], [[1, 1], 1, undefined]);
});

test('arrayObject emits a fresh array for each change, and changes none that it has handed out', t => {
  const initial = Object.freeze([1, 2, 3]);
  const list = From.arrayObject(initial);
  const seen = [];
  list.onValue(values => seen.push(Object.freeze(values)));
  list.push(4);
  list.setAt(0, 9);
  list.insertAt(4, 5);
  list.deleteAt(1);
  t.is(
    list.deleteWhere(value => value > 4),
    2,
  );
  t.is(
    list.deleteWhere(() => false),
    0,
  );
  list.set(initial);
  t.deepEqual(seen, [
    [1, 2, 3, 4],
    [9, 2, 3, 4],
    [9, 2, 3, 4, 5],
    [9, 3, 4, 5],
    [3, 4],
    [1, 2, 3],
  ]);
  t.not(list.last(), initial);
});

test('arrayObject refuses a position that it does not have, and an async predicate', t => {
  const list = From.arrayObject(['a']);
  for (const call of [
    () => list.setAt(1, 'b'),
    () => list.insertAt(2, 'b'),
    () => list.deleteAt(-1),
    () => list.deleteAt(0.5),
  ]) {
    t.throws(call, { instanceOf: RangeError, message: /index must be a position in an array of 1/ });
  }
  t.throws(() => list.deleteWhere(async () => false), { instanceOf: TypeError });
  t.deepEqual([list.last(), From.arrayObject().last()], [['a'], []]);
});

test('observable sets up for the first reader and cleans up after the last', t => {
  const log = [];
  let producer;
  const stream = From.observable(given => {
    producer = given;
    log.push('setup');
    return () => log.push('clean-up');
  });
  const leave = [stream, Rx.run(stream)].map(reader => reader.onValue(value => log.push(value)));
  producer.set(1);
  leave.forEach(unsubscribe => unsubscribe());
  const stale = producer;
  stream.onValue(value => log.push(value));
  stale.set('stale');
  stale.fail(new Error('stale'));
  stale.dispose();
  producer.set(2);
  t.deepEqual(log, ['setup', 1, 1, 'clean-up', 'setup', 2]);
});

test('observable can end or fail inside its setup, and is still cleaned up', async t => {
  const error = new Error('failed');
  let cleanUps = 0;
  const ending = end => From.observable(producer => (producer.set(1), end(producer), () => cleanUps++));
  t.deepEqual(await outcomeOf(ending(({ dispose }) => dispose())), { values: [1] });
  t.deepEqual(await outcomeOf(ending(({ fail }) => fail(error))), { values: [1], error });
  t.is(cleanUps, 2);
  t.deepEqual(
    await outcomeOf(
      ending(() => {
        throw error;
      }),
    ),
    { values: [1], error },
  );
});

test(
  'an async setup is cleaned up whether it finishes before or after the stop',
  clocked(async (t, clock) => {
    let cleanUps = 0;
    const stream = From.observable(() => delay(10, () => cleanUps++));
    for (const wait of [5, 15]) {
      const leave = stream.onValue(() => {});
      await clock.tickAsync(wait);
      leave();
      await clock.runAllAsync();
    }
    t.is(cleanUps, 2);
    await t.throwsAsync(Rx.toArray(From.observable(() => Promise.reject(new Error('setup')))), { message: 'setup' });
  }),
);

test('derived follows its sources, and computes last() only when they have changed', async t => {
  const [a, b] = [From.number(1), From.number(2)];
  let calls = 0;
  const total = From.derived(({ a, b }) => (calls++, a + b), { a, b });
  t.deepEqual([total.last(), total.last(), calls], [3, 3, 1]);
  const values = Rx.toArray(total, { limit: 2 });
  a.set(10);
  b.set(20);
  t.deepEqual(await values, [12, 30]);
});

test('derived from sources with no last(), or with an async function, knows only what has been computed', async t => {
  const doubled = From.derived(({ n }) => n * 2, { n: [1, 2] });
  t.is(doubled.last(), undefined);
  await Rx.toArray(doubled);
  t.is(doubled.last(), 4);
  const n = From.number(1);
  const later = From.derived(async ({ n }) => n * 2, { n });
  t.is(later.last(), undefined);
  await settle();
  n.set(2);
  t.is(later.last(), 2);
  await settle();
  t.is(later.last(), 4);
});
