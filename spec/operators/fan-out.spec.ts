import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, settle } from '../support/clock.js';
import { naturals, outcomeOf, probe } from '../support/probe.js';

test('share lets the fastest reader lead by its buffer, and runs again for a later reader', async t => {
  const source = probe([1, 2, 3, 4, 5, 6]);
  const stream = Rx.share(source, { buffer: 2 });
  const slow = Rx.toGenerator(stream);
  const fast = [];
  const reading = Promise.all([slow.next(), Rx.forEach(stream, value => fast.push(value))]);
  await settle();
  t.deepEqual(fast, [1, 2, 3, 4]);
  await slow.return();
  await reading;
  t.deepEqual([fast.length, source.opened], [6, 1]);
  t.is((await Rx.toArray(stream)).length, 6);
});

test('every reader of share and every branch gets the error', async t => {
  const error = new Error('source');
  const shared = Rx.share(probe([1], { error }));
  const readers = [shared, shared, ...Rx.split(probe([1], { error }))];
  t.deepEqual(await Promise.all(readers.map(outcomeOf)), Array(4).fill({ values: [1], error }));
});

test('10,000 readers of share each get every value', async t => {
  const stream = Rx.share([1, 2, 3], { buffer: 1 });
  const totals = await Promise.all(Array.from({ length: 10_000 }, () => Rx.reduce(stream, (a, b) => a + b, 0)));
  t.deepEqual(new Set(totals), new Set([6]));
});

test(
  'branches that are being read set the pace',
  clocked(async (t, clock) => {
    const source = probe(naturals);
    const [fast, slow] = Rx.split(source);
    const leave = [fast.onValue(() => {}), slow.onValue(() => delay(10))];
    await clock.tickAsync(25);
    t.is(source.reads, 4);
    leave.forEach(unsubscribe => unsubscribe());
    t.is(source.closes, 1);
    await clock.runAllAsync();
  }),
);

test('a branch that nobody reads overflows rather than hanging the rest', async t => {
  const [read, unread] = Rx.split([1, 2, 3, 4], { buffer: 2 });
  t.deepEqual(await Rx.toArray(read), [1, 2, 3, 4]);
  const { values, error } = await outcomeOf(unread);
  t.deepEqual(values, [1, 2]);
  t.true(error instanceof Rx.BufferOverflowError);
});

test('a branch that starts late gets everything, and the source closes with the last branch', async t => {
  const source = probe(naturals);
  const { early, late, never } = Rx.splitLabelled(source, ['early', 'late', 'never']);
  t.deepEqual(await Rx.toArray(early, { limit: 2 }), [1, 2]);
  t.deepEqual(await Rx.toArray(late, { limit: 3 }), [1, 2, 3]);
  t.deepEqual([await Rx.toArray(early), source.closes], [[], 0]);
  never.dispose();
  t.is(source.closes, 1);
});

test('switcher routes to the first match or to all, and drops the rest', async t => {
  const cases = { small: async value => value < 3, even: value => value % 2 === 0 };
  const route = options =>
    Promise.all(Object.values(Rx.switcher([1, 2, 3, 4], cases, options)).map(branch => Rx.toArray(branch)));
  t.deepEqual(await route(), [[1, 2], [4]]);
  t.deepEqual(await route({ match: 'all' }), [
    [1, 2],
    [2, 4],
  ]);
});

test('merging the branches of a switcher keeps the order of the source', async t => {
  const branches = Rx.switcher([6, 0, 7, 9, 2, 3], { odd: value => value % 2, even: () => true });
  t.deepEqual(await Rx.toArray(Rx.merge(Object.values(branches))), [6, 0, 7, 9, 2, 3]);
});
