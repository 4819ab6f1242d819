// Sliding windows, sessions and idle. spec/properties/keys.spec.ts compares them with a model.
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle } from '../support/clock.js';
import { outcomeOf, probe } from '../support/probe.js';
import { timeline } from '../support/timeline.js';

const { Ops } = Rx;
const time = value => value;
const counting = { initial: () => 0, reduce: count => count + 1 };
const range = length => [...Array(length).keys()];
const windowsOf = async (values, options) =>
  (await Rx.toArray(Rx.windowBy(values, { time, ...options }))).map(({ start, end, value }) => [start, end, value]);

test('sliding windows overlap, and the empty ones of a long gap are not emitted', async t => {
  t.deepEqual(await windowsOf([1, 6, 1e15], { size: 10, step: 5 }), [
    [-5, 5, [1]],
    [0, 10, [1, 6]],
    [5, 15, [6]],
    [1e15 - 5, 1e15 + 5, [1e15]],
    [1e15, 1e15 + 10, [1e15]],
  ]);
});

test('with a fractional size, a value is still in exactly one window', async t => {
  const windows = await windowsOf(
    range(300).map(index => index / 10),
    { size: 0.1 },
  );
  t.is(windows.flatMap(([, , values]) => values).length, 300);
});

test('each overlapping window counts towards maximumWindows, and so does each session', async t => {
  const message = /more than 50 windows .* maximumWindows/;
  await t.throwsAsync(windowsOf([0], { size: 1e12, step: 1, maximumWindows: 50 }), { message });
  await t.throwsAsync(windowsOf(range(51), { gap: 100, key: time, maximumWindows: 50 }), { message });
  t.is((await windowsOf(range(500), { gap: 50, key: time, maximumWindows: 50 })).length, 500);
});

test('a distance of exactly the gap starts a new session, and a value between two joins them', async t => {
  t.deepEqual(await windowsOf([0, 9, 19], { gap: 10 }), [
    [0, 19, [0, 9]],
    [19, 29, [19]],
  ]);
  t.deepEqual(await windowsOf([0, 18, 9], { gap: 10, lateness: 9 }), [[0, 28, [0, 9, 18]]]);
});

test('a value is in time for a session that is open, and late for one that is out', async t => {
  t.deepEqual(await windowsOf([0, 8, 16, 24, 3], { gap: 10 }), [[0, 34, [0, 3, 8, 16, 24]]]);
  await t.throwsAsync(windowsOf([0, 12, 5], { gap: 10 }), { message: /time 5 came after its window had closed/ });
});

test('a long session is folded as it goes, in order of time, and what is older than that is late', async t => {
  const [folded, late] = [[], []];
  const source = Rx.manual();
  const reduce = async (count, value) => (folded.push(value), count + 1);
  const reading = windowsOf(source, { gap: 10, initial: () => 0, reduce, onLate: value => late.push(value) });
  for (const index of range(5000)) await source.write(index ^ 3);
  t.true(folded.length > 3900);
  source.set(7);
  source.dispose();
  t.deepEqual([await reading, folded, late], [[[0, 5009, 5000]], range(5000), [7]]);
});

test('gap goes with neither size nor step', t => {
  for (const options of [{ size: 1 }, { step: 1 }])
    t.throws(() => Rx.windowBy([], { time, gap: 1, ...options }), { message: /must be left out if gap is given/ });
  for (const options of [{ gap: 0 }, { gap: Infinity }, { size: 1, step: 0 }, { size: 1, idle: 0 }])
    t.throws(() => Rx.windowBy([], { time, ...options }), { instanceOf: RangeError });
});

test(
  'after a stop, an async reduce is not called for the remaining windows',
  clocked(async (t, clock) => {
    let calls = 0;
    const options = { time, size: 9, step: 1, initial: () => 0, reduce: () => delay(10, ++calls) };
    const leave = Rx.windowBy([0], options).onValue(() => {});
    await clock.tickAsync(15);
    leave();
    await clock.runAllAsync();
    t.is(calls, 2);
  }),
);

const idly = options => [Ops.windowBy({ time, ...options }), Ops.field('value')];

test('with idle, a window closes when the clock has made up the rest of it', timeline, {
  source: '1-2',
  through: idly({ size: 8, idle: 2, lateness: 1 }),
  expect: '---------[12]--!',
});

test('with idle, no window closes before the source has been silent for that long', timeline, {
  source: '7--7',
  through: idly({ size: 8, idle: 4 }),
  expect: '-------[77]--!',
});

test('with idle, sliding windows close one by one', timeline, {
  source: '4',
  through: idly({ size: 6, step: 2, idle: 1 }),
  expect: '--[4]-[4]-[4]-!',
});

test('with idle, a session closes a gap after its last value, and a long silence makes no later value late', timeline, {
  source: '1-3-----------9|',
  through: idly({ gap: 4, idle: 1 }),
  expect: '------[13]--------([9]|)',
});

test(
  'a busy reader does not make the source idle',
  clocked(async (t, clock) => {
    const seen = [];
    const windows = Rx.windowBy(probe([1, 11, 12, 21], { every: 1 }), { time, size: 10, idle: 5, ...counting });
    await finish(
      clock,
      Rx.forEach(windows, ({ value }) => delay(1000, seen.push(value))),
    );
    t.deepEqual(seen, [1, 2, 1]);
  }),
);

test(
  'a value for a window that idle has closed is late, and a quiet source with no windows needs no timer',
  clocked(async (t, clock) => {
    const source = Rx.manual();
    const reading = outcomeOf(Rx.windowBy(source, { time, size: 10, idle: 5 }));
    await settle();
    source.set(1);
    await clock.tickAsync(20);
    t.is(clock.countTimers(), 0);
    source.set(2);
    const { values, error } = await reading;
    t.like(values, [{ value: [1] }]);
    t.regex(error.message, /after its window had closed/);
  }),
);
