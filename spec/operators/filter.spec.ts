import test from 'ava';
import * as Rx from 'pullrx';
import { through } from '../support/pipelines.js';
import { naturals, outcomeOf, probe } from '../support/probe.js';
import { scripted, timeline } from '../support/timeline.js';

const { Ops } = Rx;

test('filter and drop go by truthiness, and await a promise', async t => {
  for (const predicate of [value => value % 2, value => value % 2 === 1, async value => value % 2]) {
    t.deepEqual(await through([1, 2, 3], Ops.filter(predicate)), [1, 3]);
    t.deepEqual(await through([1, 2, 3], Ops.drop(predicate)), [2]);
  }
});

test('take never asks for one more, and takeWhile asks for just one', async t => {
  const sources = [probe(naturals), probe(naturals), probe(naturals)];
  t.deepEqual(
    await through(
      sources[0],
      Ops.take(2),
      Ops.filter(value => value < 2),
    ),
    [1],
  );
  t.deepEqual(await through(sources[1], Ops.take(0)), []);
  t.deepEqual(
    await through(
      sources[2],
      Ops.takeWhile(value => value < 3),
    ),
    [1, 2],
  );
  t.deepEqual(
    sources.map(({ reads, closed }) => [reads, closed]),
    [
      [2, 1],
      [0, 0],
      [3, 1],
    ],
  );
});

test('skip leaves out the first values', async t => {
  t.deepEqual(await through([1, 2, 3], Ops.skip(2)), [3]);
});

test('distinctUntilChanged compares with the value last emitted', async t => {
  t.deepEqual(await through([undefined, undefined, NaN, NaN, 0, -0], Ops.distinctUntilChanged()), [undefined, NaN, 0]);
  t.deepEqual(
    await through(
      [1, 2, 3, 4],
      Ops.distinctUntilChanged(async (a, b) => b - a < 2),
    ),
    [1, 3],
  );
});

test('takeUntil ends on the first value of its stop', timeline, {
  source: 'a-b-c',
  through: Ops.takeUntil(scripted('---x')),
  expect: 'a-b|',
});
test('takeUntil ignores a stop that just ends', timeline, {
  source: 'a-b|',
  through: Ops.takeUntil(scripted('-|')),
  expect: 'a-b|',
});
test('takeUntil fails with its stop', timeline, {
  source: 'a-b|',
  through: Ops.takeUntil(scripted('-#')),
  expect: 'a#',
});
test('takeUntil is an end, so a chunk after it is flushed', timeline, {
  source: 'ab',
  through: [Ops.takeUntil(scripted('---x')), Ops.chunk({ quantity: 5 })],
  expect: '---([ab]|)',
});

test('takeUntil closes the source at once, even while the reader is busy', async t => {
  const source = probe(naturals);
  const controller = new AbortController();
  const iterator = Rx.toGenerator(Rx.takeUntil(source, controller.signal));
  await iterator.next();
  controller.abort();
  t.is(source.closes, 1);
  t.true((await iterator.next()).done);
  t.deepEqual([await through(source, Ops.takeUntil(controller.signal)), source.opened], [[], 1]);
});

test('takeUntil keeps what was set before the stop, and nothing after', async t => {
  const [source, stop] = [Rx.manual(), Rx.manual()];
  const outcome = outcomeOf(Rx.takeUntil(source, stop));
  source.set(1);
  source.set(2);
  stop.set();
  source.set(3);
  t.deepEqual(await outcome, { values: [1, 2] });
});

test('takeUntil a promise that has resolved gives nothing', async t => {
  t.deepEqual(await Rx.toArray(Rx.takeUntil([1, 2, 3], Promise.resolve())), []);
});
