import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle } from '../support/clock.js';
import { naturals, outcomeOf, probe, silent } from '../support/probe.js';
import { scripted, timeline } from '../support/timeline.js';

const { From, Ops } = Rx;

const other = diagram => [scripted(diagram)];

test('merge gives values as they arrive', timeline, {
  source: 'a---b|',
  through: Ops.merge(other('-1-2---3|')),
  expect: 'a1-2b--3|',
});
test('merge fails with its first input to fail', timeline, {
  source: 'a---b|',
  through: Ops.merge(other('-1#')),
  expect: 'a1#',
});
test('concat opens each input in turn', timeline, {
  source: 'a-|',
  through: Ops.concat(other('-1|')),
  expect: 'a--1|',
});
test('syncToArray pairs values, and ends while another input is silent', timeline, {
  source: 'ab----|',
  through: Ops.syncToArray(other('--1-2')),
  expect: '--[a1]-[b2]-|',
});
test('combineLatest waits for every input, and goes on until all end', timeline, {
  source: 'ab--c|',
  through: Ops.combineLatestToArray(other('--1---2|')),
  expect: '--[b1]-[c1]-[c2]|',
});
test('combineLatest with partial starts early', timeline, {
  source: 'a--b|',
  through: Ops.combineLatestToArray(other('-|'), { partial: true }),
  expect: '[a_]--[b_]|',
});
test('combineLatest with break ends with the first', timeline, {
  source: 'a--|',
  through: Ops.combineLatestToObject({ n: scripted('-1---2') }, { onSourceDone: 'break' }),
  expect: '-[a1]-|',
});

test('no sources give one empty combination, and otherwise nothing', async t => {
  t.deepEqual(await Rx.toArray(Rx.combineLatestToArray([])), [[]]);
  t.deepEqual(await Rx.toArray(Rx.combineLatestToObject({})), [{}]);
  for (const join of [Rx.merge, Rx.concat, Rx.syncToArray]) t.deepEqual(await Rx.toArray(join([])), []);
});

test('merge is fair to inputs that are always ready', async t => {
  const values = await Rx.toArray(
    Rx.merge([From.count(), Rx.transform(naturals, () => 'x'), Rx.transform(naturals, () => 'y')]),
    { limit: 6 },
  );
  t.deepEqual(values, [0, 'x', 'y', 1, 'x', 'y']);
});

test('merge keeps the order of sets across its inputs', async t => {
  const [a, b] = [Rx.manual(), Rx.manual()];
  const outcome = outcomeOf(Rx.merge([a, b]));
  [a, a, b, a, b, b, a].forEach((input, index) => input.set(index));
  a.dispose();
  b.dispose();
  t.deepEqual(await outcome, { values: [0, 1, 2, 3, 4, 5, 6] });
});

test('a stopped concat opens no further source', async t => {
  const next = probe([1]);
  Rx.concat([silent(), next]).onValue(() => {})();
  await settle();
  t.is(next.opened, 0);
});

test('combineLatest counts last(), emits a fresh result for each change, and has last() itself', async t => {
  const [x, y] = [From.number(0), From.number()];
  const point = Rx.combineLatestToObject({ x, y });
  t.deepEqual([point.last(), Rx.combineLatestToArray([x, y], { partial: true }).last()], [undefined, [0, undefined]]);
  const values = Rx.toArray(point, { limit: 3 });
  y.set(1);
  y.set(2);
  x.set(3);
  t.deepEqual(await values, [
    { x: 0, y: 1 },
    { x: 0, y: 2 },
    { x: 3, y: 2 },
  ]);
  t.deepEqual(point.last(), { x: 3, y: 2 });
  t.false('last' in Rx.combineLatestToArray([x, []]));
});

test('syncToArray can pair a shared source with itself', async t => {
  const iterator = [1, 2].values();
  t.deepEqual(await Rx.toArray(Rx.syncToArray([iterator, iterator])), [
    [1, 1],
    [2, 2],
  ]);
});

test(
  'valueToPing waits for slow answers, through any operator, before it ends',
  clocked(async (t, clock) => {
    for (const operator of [Ops.skip(0), Ops.timeout(999), Ops.share()]) {
      let calls = 0;
      const target = From.func(() => delay(10, ++calls)).pipe(operator);
      t.deepEqual(await finish(clock, Rx.toArray(Rx.valueToPing(['a', 'b', 'c'], target))), [1, 2, 3]);
    }
  }),
);

test(
  'valueToPing reads its source no faster than the answers come',
  clocked(async (t, clock) => {
    const source = probe(naturals);
    await finish(
      clock,
      Rx.toArray(
        Rx.valueToPing(source, () => delay(10)),
        { limit: 3 },
      ),
    );
    t.is(source.reads, 3);
  }),
);

test(
  'valueToPing drives an interpolation or a function on an interval',
  clocked(async (t, clock) => {
    const goal = From.number(0);
    const values = Rx.toArray(Rx.valueToPing(probe('ab', { every: 5 }), Rx.interpolate(goal, { amount: 0.5 })));
    goal.set(8);
    t.deepEqual(await finish(clock, values), [4, 6, 7]);
    t.deepEqual(
      await finish(
        clock,
        Rx.toArray(
          Rx.valueToPing(
            probe('a', { every: 5 }),
            From.func(() => 1, { interval: 99 }),
          ),
        ),
      ),
      [1, 1],
    );
  }),
);

test('valueToPing ends with its source if the target answers no pings', timeline, {
  source: 'a--|',
  through: Ops.valueToPing(scripted('-x')),
  expect: '-x-|',
});
