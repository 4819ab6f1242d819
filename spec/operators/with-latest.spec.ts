import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, onBusyClock, settle } from '../support/clock.js';
import { leftOpen, outcomeOf, probe, silent } from '../support/probe.js';
import { scripted, timeline } from '../support/timeline.js';

const { From, Ops } = Rx;

for (const [title, source, other, expect] of [
  ['only the source causes output', '-1---2-|', 'a-b-c-d-e', '-[1a]---[2c]-|'],
  ['values wait for the first of the other', '12---3|', '---ab', '---([1a][2a])-[3b]|'],
  ['the last value of an other that has ended still counts', '-1--2|', 'a-|', '-[1a]--[2a]|'],
  ['an other that ends with no value ends the stream', '1-2-3', '---|', '---|'],
  ['an empty source does not wait for the other', '-|', '', '-|'],
  ["the other's error fails the stream", '-1---2', 'a--#', '-[1a]-#'],
]) {
  test(title, timeline, { source, through: Ops.withLatest(scripted(other)), expect });
}

test('last() wins over initial, which counts even if it is undefined', async t => {
  t.deepEqual(await Rx.toArray(Rx.withLatest([1], From.value('now'), { initial: 'then' })), [[1, 'now']]);
  t.deepEqual(await Rx.toArray(Rx.withLatest([1], [], { initial: undefined })), [[1, undefined]]);
});

test(
  'a slow reader does not leave a pulled other behind',
  clocked(async (t, clock) => {
    const [other, seen] = [probe(Array(100).keys(), { every: 3 }), []];
    await finish(
      clock,
      Rx.forEach(Rx.withLatest(['a', 'b', 'c'], other), pair => delay(31, seen.push(pair))),
    );
    t.deepEqual(
      [seen, leftOpen(other)],
      [
        [
          ['a', 0],
          ['b', 10],
          ['c', 20],
        ],
        [],
      ],
    );
  }),
);

test(
  'pushed values that queue are paired with what a pulled other had at their set',
  clocked(async (t, clock) => {
    const [source, seen] = [Rx.manual(), []];
    const reading = Rx.forEach(Rx.withLatest(source, probe(Array(100).keys(), { every: 10 })), pair =>
      delay(500, seen.push(pair)),
    );
    for (const value of 'abc') {
      await clock.tickAsync(21);
      source.set(value);
    }
    source.dispose();
    await finish(clock, reading);
    t.deepEqual(seen, [
      ['a', 1],
      ['b', 3],
      ['c', 5],
    ]);
  }),
);

test('a set that reaches both inputs updates the other first, for a quick reader and a slow one', async t => {
  for (const wait of [() => {}, settle]) {
    const [source, seen] = [Rx.manual(), []];
    const reading = Rx.forEach(
      Rx.withLatest(
        source,
        Rx.transform(source, value => -value),
      ),
      pair => wait(seen.push(pair)),
    );
    for (const value of [1, 2, 3]) source.set(value);
    source.dispose();
    await reading;
    t.deepEqual(seen, [
      [1, -1],
      [2, -2],
      [3, -3],
    ]);
  }
});

test('the order of sets holds in a burst that is long enough to make the run pause', t =>
  onBusyClock(async work => {
    const [source, other] = [Rx.manual(), Rx.manual()];
    const reading = Rx.toArray(
      Rx.withLatest(
        source,
        Rx.tap(other, () => work(1)),
      ),
    );
    for (let value = 0; value < 300; value++) (value % 50 === 49 ? source : other).set(value);
    source.dispose();
    t.deepEqual(
      await reading,
      [49, 99, 149, 199, 249, 299].map(value => [value, value - 1]),
    );
  }));

test('an other that is always ready does not starve the source', async t => {
  const { values } = await outcomeOf(Rx.withLatest(['a', 'b'], From.count()));
  t.deepEqual(
    values.map(([value]) => value),
    ['a', 'b'],
  );
});

test('a ping goes to the source, and not to the other', async t => {
  const [pinged, other] = [[], silent('x')];
  const stream = Rx.withLatest(() => pinged.push('source'), Rx.merge([() => pinged.push('other'), other]));
  t.deepEqual(await Rx.toArray(Rx.valueToPing([0], stream)), [[1, 'x']]);
  t.deepEqual([pinged, leftOpen(other)], [['source'], []]);
});

test('an other that is computed from pushed values is as of the set too', async t => {
  for (const compute of [
    rate => From.derived(({ rate }) => rate, { rate }),
    rate => Rx.combineLatestToArray([rate]).pipe(Ops.field(0)),
  ]) {
    for (const wait of [() => {}, settle]) {
      const [source, rate, seen] = [Rx.manual(), From.number(0), []];
      const reading = Rx.forEach(Rx.withLatest(source, compute(rate)), pair => wait(seen.push(pair.join())));
      await settle();
      for (const value of [1, 2, 3]) {
        rate.set(value);
        source.set(value);
      }
      source.dispose();
      await reading;
      t.deepEqual(seen, ['1,1', '2,2', '3,3']);
    }
  }
});

test('two branches of one source do not deadlock before the first update', async t => {
  const { rates, amounts } = Rx.switcher([1, 2, 3, 'a', 4, 'b', 5], { amounts: Number.isFinite, rates: () => true });
  t.deepEqual(
    (await Rx.toArray(Rx.withLatest(amounts, rates))).map(pair => pair.join('')),
    ['1a', '2a', '3a', '4a', '5b'],
  );
});

test('what other has ready comes before initial', async t => {
  t.deepEqual(await Rx.toArray(Rx.withLatest([1], ['a', 'b'], { initial: 'none' })), [[1, 'b']]);
});
