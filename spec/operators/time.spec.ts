import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish } from '../support/clock.js';
import { probe } from '../support/probe.js';
import { timeline } from '../support/timeline.js';

const { From, Ops } = Rx;

const debounce = options => Ops.debounce({ elapsed: 3, ...options });
const throttle = options => Ops.throttle({ elapsed: 4, ...options });

test('debounce emits the last value of each burst', timeline, {
  source: 'abc-----d-|',
  through: debounce(),
  expect: '-----c----(d|)',
});
test('debounce gives in at maximumWait', timeline, {
  source: 'a-b-c-d-e------|',
  through: debounce({ maximumWait: 5 }),
  expect: '-----c-----e---|',
});
test('debounce holds one value for a busy reader', timeline, {
  source: 'a---b---c------|',
  through: debounce(),
  busy: 10,
  expect: '---a---------c---------|',
});
test('debounce gives its pending value before an error', timeline, {
  source: 'a#',
  through: debounce(),
  expect: '-(a#)',
});
test('a stopped debounce emits nothing', timeline, { source: 'a', through: debounce(), expect: '--!' });
test('debounce waits 50 ms by default', timeline, {
  source: 'a',
  through: Ops.debounce(),
  expect: `${'-'.repeat(50)}a!`,
});

test('throttle gives the first at once and the latest of each period', timeline, {
  source: 'abc---d--------e-|',
  through: throttle(),
  expect: 'a---c---d------e-|',
});
test('throttle repeats no value', timeline, { source: 'a--------|', through: throttle(), expect: 'a--------|' });
test('throttle without leading waits a period first', timeline, {
  source: '-ab---c--------d|',
  through: throttle({ leading: false }),
  expect: '-----b---c---------(d|)',
});
test('throttle without trailing drops what comes within a period', timeline, {
  source: 'abc--de|',
  through: throttle({ trailing: false }),
  expect: 'a----d-|',
});
test('throttle gives a busy reader the latest', timeline, {
  source: 'ab---c-d----|',
  through: throttle(),
  busy: 9,
  expect: 'a--------d--------|',
});
test('throttle keeps its last value before an error', timeline, {
  source: 'ab#',
  through: throttle(),
  expect: 'a---(b#)',
});

test('elapsed measures the gaps', timeline, { source: '--a--bc|', through: Ops.elapsed(), expect: '--0--31|' });

test('rateLimit lets a burst through and then slows', timeline, {
  source: '(abcde|)',
  through: Ops.rateLimit({ quantity: 2, elapsed: 4 }),
  expect: '(ab)---(cd)---(e|)',
});
test('rateLimit holds for any span, not for fixed windows', timeline, {
  source: 'a--bcd|',
  through: Ops.rateLimit({ quantity: 2, elapsed: 5 }),
  expect: 'a--b-c--(d|)',
});

test('timeout fails on silence', timeline, { source: 'a-b', through: Ops.timeout(3), expect: 'a-b--#' });
test("timeout does not count the reader's time", timeline, {
  source: 'a------b|',
  through: Ops.timeout(3),
  busy: 5,
  expect: 'a------b----|',
});

test('timeoutValue stands in once for each silence', timeline, {
  source: 'a------b---|',
  through: Ops.timeoutValue({ interval: 3, value: 'x' }),
  expect: 'a--x---b--x|',
});
test('timeoutValue can repeat, from a function', timeline, {
  source: 'a------b|',
  through: Ops.timeoutValue({ interval: 3, fn: async () => 'x', repeat: true }),
  expect: 'a--x--xb|',
});
test('timeoutValue can stand in with undefined', timeline, {
  source: '---|',
  through: Ops.timeoutValue({ interval: 2, value: undefined }),
  expect: '--_|',
});

test('timeoutPing keeps an interpolation moving', timeline, {
  source: '08------|',
  through: [Ops.interpolate({ amount: 0.5, snapAt: 0.9 }), Ops.timeoutPing({ millis: 2 })],
  expect: '04-6-7-8|',
});

test(
  "timeoutPing's abort ends the pinging, not the stream",
  clocked(async (t, clock) => {
    const controller = new AbortController();
    let calls = 0;
    const source = From.func(() => ++calls);
    const values = Rx.toArray(Rx.timeoutPing(source, { millis: 10, abort: controller.signal }), { limit: 3 });
    await clock.tickAsync(25);
    controller.abort();
    await clock.tickAsync(100);
    t.is(calls, 2);
    source.ping();
    t.deepEqual(await values, [1, 2, 3]);
  }),
);

test(
  'progress reports on its interval, in silence too, and once more at the end',
  clocked(async (t, clock) => {
    const reports = [];
    const source = probe(['a', 'b'], { every: [150, 25, 75] });
    await finish(clock, Rx.toArray(Rx.progress(source, report => reports.push(report), { every: 100, total: 4 })));
    t.deepEqual(reports, [
      { count: 0, rate: 0, elapsed: 100, done: false, total: 4 },
      { count: 2, rate: 10, elapsed: 200, done: false, total: 4, remaining: 200 },
      { count: 2, rate: 8, elapsed: 250, done: true, total: 4, remaining: 0 },
    ]);
  }),
);

test(
  'progress reports while the reader is what is slow',
  clocked(async (t, clock) => {
    const counts = [];
    await finish(
      clock,
      Rx.forEach(
        Rx.progress([1, 2, 3], ({ count }) => counts.push(count)),
        () => delay(600),
      ),
    );
    t.deepEqual(counts, [2, 3]);
  }),
);

test('throttle gives the first value of a burst that comes all at once', timeline, {
  source: () => [1, 2, 3],
  through: Ops.throttle({ elapsed: 2 }),
  expect: '1-(3|)',
});
