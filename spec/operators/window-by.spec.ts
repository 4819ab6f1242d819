import test from 'ava';
import * as Rx from 'pullrx';
import { through } from '../support/pipelines.js';
import { outcomeOf, probe } from '../support/probe.js';
import { timeline } from '../support/timeline.js';

const { Ops } = Rx;
const time = value => value;
const contents = (options?) => [Ops.windowBy({ time, size: 3, ...options }), Ops.field('value')];

test('a window closes when a later time is seen, or at the end', timeline, {
  source: '1-2-3-7-|',
  through: contents(),
  expect: '----[12]-[3]-([7]|)',
});
test('lateness keeps a window open', timeline, {
  source: '1-3-2-5-|',
  through: contents({ lateness: 2 }),
  expect: '------[12]-([35]|)',
});
test('open windows go out before an error', timeline, { source: '1-#', through: contents(), expect: '--([1]#)' });
test('a stop drops them', timeline, { source: '1', through: contents(), expect: '---!' });

test('windows come by start and then by first appearance, with their fold', async t => {
  const rows = [
    [12, 'b'],
    [-1, 'b'],
    [11, 'a'],
    [3, 'a'],
    [13, 'b'],
  ];
  const fold = { initial: async () => 0, reduce: async count => count + 1 };
  const windows = await through(
    rows,
    Ops.windowBy({ time: ([at]) => at, key: ([, key]) => key, size: 10, lateness: 20, ...fold }),
  );
  t.deepEqual(windows.map(Object.values), [
    [-10, 0, 'b', 1],
    [0, 10, 'a', 1],
    [10, 20, 'b', 2],
    [10, 20, 'a', 1],
  ]);
});

test('a time is milliseconds, a Date or an ISO date, and nothing else', async t => {
  const times = [60_001, new Date(61_000), '1970-01-01T01:01:02+01:00'];
  t.like(await through(times, Ops.windowBy({ time, size: { mins: 1 } })), [{ start: 60_000, value: times }]);
  for (const bad of [NaN, undefined, '12', 'yesterday', new Date(NaN)])
    await t.throwsAsync(through([bad], ...contents()), { message: /^windowBy: time's result must be/ });
});

test('a late value goes to onLate, and without that is an error that names both options', async t => {
  const late = [];
  t.deepEqual(await through([1, 3, 2, 4], ...contents({ onLate: value => late.push(value) })), [[1], [3, 4]]);
  t.deepEqual(late, [2]);
  const { values, error } = await outcomeOf(Rx.run(probe([1, 3, 2]), ...contents()));
  t.deepEqual(values, [[1], [3]]);
  t.regex(error.message, /lateness.*onLate/);
});

test('only windows that are still open count against the limit', async t => {
  t.is((await through([1, 4, 7], ...contents({ maximumWindows: 1 }))).length, 3);
  await t.throwsAsync(through([1, 2], ...contents({ key: time, maximumWindows: 1 })), { message: /maximumWindows/ });
  await t.throwsAsync(through([1], ...contents({ key: async () => 1 })), { message: /not a promise/ });
});
