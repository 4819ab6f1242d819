import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle, watch } from '../support/clock.js';
import { leftOpen, naturals, outcomeOf, probe, silent } from '../support/probe.js';

const same = value => value;
/** Each number is its own time. With `ONE_KEY` all can match, and with `OWN_KEY` only equal ones. */
const ONE_KEY = { key: () => 0, time: same };
const OWN_KEY = { key: same, time: same };
const join = (left, right, options, side = ONE_KEY) => Rx.joinBy(left, right, { left: side, right: side, ...options });
const pairsOf = rows => rows.map(({ left, right }) => [left, right]);
const range = (length, each = same) => Array.from({ length }, (_, index) => each(index));

function listen(t, stream) {
  const rows = [];
  const leave = stream.onValue(({ left, right }) => rows.push([left, right, performance.now()]), {
    onError: error => rows.push(error),
  });
  return { rows, leave };
}

test('times that are exactly within apart match, in either direction', async t => {
  t.deepEqual(pairsOf(await Rx.toArray(join([10], [4, 5, 15, 16], { within: 5 }))), [
    [10, 5],
    [10, 15],
  ]);
  t.is((await Rx.toArray(join([1, 1e12], [5, 6], { within: Infinity }))).length, 4);
});

test('each side has its own key and time, which may be a Date or an ISO date', async t => {
  const order = { id: 7, placed: new Date('2026-01-31T12:00:00Z') };
  const payment = { order: 7, at: '2026-01-31T12:59:00Z' };
  const sides = {
    left: { key: ({ id }) => id, time: ({ placed }) => placed },
    right: { key: ({ order }) => order, time: ({ at }) => at },
  };
  const rows = await Rx.toArray(Rx.joinBy([order], [payment], { ...sides, within: { hours: 1 } }));
  t.deepEqual(rows, [{ key: 7, left: order, right: payment }]);
  await t.throwsAsync(Rx.toArray(Rx.joinBy([order], [{}], { ...sides, within: 1 })), {
    message: /^joinBy: right\.time's result/,
  });
});

test(
  'a value with no partner comes as soon as none can come, and no sooner',
  clocked(async t => {
    const [left, right] = [Rx.manual(), Rx.manual()];
    const { rows, leave } = listen(t, join(left, right, { within: 5, lateness: 2, unmatched: 'left' }, OWN_KEY));
    left.set(10);
    left.set(100);
    right.set(17);
    await settle();
    t.deepEqual(rows, []);
    right.set(18);
    await settle();
    t.deepEqual(rows, [[10, undefined, 0]]);
    leave();
  }),
);

test('a late value is an error that names its side and the options, after the earlier rows', async t => {
  const { values, error } = await outcomeOf(join([5], [5, 9, 3], { within: 0, lateness: 5 }));
  t.deepEqual(pairsOf(values), [[5, 5]]);
  t.regex(error.message, /^joinBy: a right value for the time 3 .* lateness.* onLate/);
});

test(
  "a side's error does not pass the waiting values off as unmatched",
  clocked(async (t, clock) => {
    const [left, error] = [silent(1, 2), new Error('failed')];
    const rows = join(left, probe([], { error, every: 10 }), { within: 5, unmatched: 'both' });
    t.deepEqual(await finish(clock, outcomeOf(rows)), { values: [], error });
    t.deepEqual(leftOpen(left), []);
  }),
);

test(
  'a quick or sparse side is read only a little ahead of a slow or dense one',
  clocked(async (t, clock) => {
    let lead = 0;
    const dense = probe(range(3000), { every: range(3000, index => (index % 100 ? 0 : 5)) });
    const sparse = Rx.tap(
      range(3000, index => index * 10),
      time => {
        if (!dense.finished) lead = Math.max(lead, (time - dense.reads) / 10);
      },
    );
    t.is((await finish(clock, Rx.toArray(join(sparse, dense, { within: 0 }, OWN_KEY)))).length, 300);
    t.true(lead < 300, `a lead of ${lead} values`);
  }),
);

test(
  'a silent side holds the other back only at maximumHeld, and only until it speaks',
  clocked(async (t, clock) => {
    const [left, right] = [probe(naturals), Rx.manual()];
    const { rows, leave } = listen(t, join(left, right, { within: 0, maximumHeld: 5000 }));
    await clock.tickAsync(60_000);
    t.deepEqual([left.reads, rows], [5001, []]);
    right.set(1001);
    await clock.tickAsync(1000);
    t.deepEqual([left.reads, rows], [6001, [[1001, 1001, 60_000]]]);
    leave();
  }),
);

test(
  'more values than maximumHeld within reach of each other are an error',
  clocked(async (t, clock) => {
    const rows = join(range(100), range(100), { within: 10, maximumHeld: 15 }, OWN_KEY);
    await t.throwsAsync(finish(clock, Rx.toArray(rows)), {
      instanceOf: RangeError,
      message: /more than 15 .* maximumHeld/,
    });
    t.is((await Rx.toArray(join(range(100), range(100), { within: 10, maximumHeld: 25 }, OWN_KEY))).length, 100);
  }),
);

test(
  'two branches of one source join, however rare one is, and fail rather than hang when full',
  clocked(async (t, clock) => {
    const joined = options => {
      const { rare, common } = Rx.switcher(range(10_001), { rare: value => value % 5000 === 0, common: () => true });
      return finish(clock, Rx.toArray(join(common, rare, { within: 1, ...options })));
    };
    t.deepEqual(pairsOf(await joined()), [
      [1, 0],
      [4999, 5000],
      [5001, 5000],
      [9999, 10_000],
    ]);
    await t.throwsAsync(joined({ maximumHeld: 100 }), { message: /maximumHeld/ });
  }),
);

for (const [title, earlier] of [
  ['that has fallen silent', [1000]],
  ['that has never had a value', []],
]) {
  test(
    `with idle, the time of a side ${title} goes on by the clock`,
    clocked(async (t, clock) => {
      const [left, right, late] = [Rx.manual(), Rx.manual(), []];
      const options = { within: 100, idle: 20, unmatched: 'left', onLate: (...given) => late.push(given) };
      const { rows, leave } = listen(t, join(left, right, options, { key: value => value % 2, time: same }));
      earlier.forEach(right.set);
      left.set(1001);
      await clock.tickAsync(50);
      left.set(1051);
      await clock.tickAsync(1000);
      const shift = earlier.length;
      t.deepEqual(rows, [
        [1001, undefined, 100 + shift],
        [1051, undefined, 150 + shift],
      ]);
      right.set(1151);
      right.set(1153);
      await settle();
      t.deepEqual(late, [[1151, 'right']]);
      leave();
    }),
  );
}

test(
  'a side is not idle while the reader is busy, nor before idle has passed',
  clocked(async (t, clock) => {
    const [left, right, seen] = [Rx.manual(), Rx.manual(), []];
    const rows = join(left, right, { within: 5, idle: 50, unmatched: 'left' }, OWN_KEY);
    const reading = watch(Rx.forEach(rows, row => delay(1000, seen.push(row))));
    left.set(1);
    left.set(2);
    right.set(1);
    await clock.tickAsync(1049);
    right.set(2);
    left.dispose();
    right.dispose();
    await clock.runAllAsync();
    t.deepEqual(
      [pairsOf(seen), reading.error],
      [
        [
          [1, 1],
          [2, 2],
        ],
        undefined,
      ],
    );
  }),
);

test(
  'a stop closes both sides, while one is held back',
  clocked(async (t, clock) => {
    const [left, right] = [probe(naturals), silent()];
    const { leave } = listen(t, join(left, right, { within: 0, idle: 1000 }));
    await clock.tickAsync(5);
    leave();
    t.deepEqual([left, right].flatMap(leftOpen), []);
  }),
);
