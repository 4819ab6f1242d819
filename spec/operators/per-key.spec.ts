import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle, watch } from '../support/clock.js';
import { leftOpen, naturals, outcomeOf, probe, silent } from '../support/probe.js';
import { timeline } from '../support/timeline.js';

const { Ops } = Rx;
const same = value => value;
const parity = value => value % 2;
const error = new Error('failed');
const valuesOf = results => results.map(({ value }) => value);

test('each key is debounced by itself', timeline, {
  source: '12-3-----|',
  through: Ops.perKey(parity, Ops.debounce({ elapsed: 4 })),
  expect: '-----[02]-[13]-|',
});

test('a silent key gets its stand-in while another keeps talking', timeline, {
  source: '12-2-2-2|',
  through: [
    Ops.perKey(parity, Ops.timeoutValue({ interval: 4, value: 'x' })),
    Ops.filter(({ value }) => value === 'x'),
  ],
  expect: '----[1x]---|',
});

test('an idle key flushes and starts afresh', timeline, {
  source: '13------5|',
  through: [Ops.perKey(parity, Ops.chunk({ quantity: 9 }), { idle: 3 }), Ops.field('value')],
  expect: '----[13]----([5]|)',
});

test('the values of a key whose run has finished are dropped until it is idle', timeline, {
  source: '1-3-5----7|',
  through: [Ops.perKey(parity, Ops.take(1), { idle: 3 }), Ops.field('value')],
  expect: '1--------7|',
});

test(
  'a busy reader does not make a talking key look silent',
  clocked(async (t, clock) => {
    const seen = [];
    const source = probe([1, 2, 1, 2, 1, 2], { every: 10 });
    const watched = Rx.perKey(source, parity, Ops.timeoutValue({ interval: 25, value: 'silent' }));
    await finish(
      clock,
      Rx.forEach(watched, ({ value }) => delay(100, seen.push(value))),
    );
    t.deepEqual(seen.sort(), [1, 1, 1, 2, 2, 2]);
  }),
);

test(
  'a stuck key holds nothing back until the buffer is full, and then the source waits',
  clocked(async t => {
    const [source, seen] = [probe(naturals), []];
    const stuckOnOdd = Ops.transform(value => (value % 2 ? new Promise(() => {}) : value));
    const leave = Rx.perKey(source, parity, stuckOnOdd, { buffer: 5 }).onValue(({ value }) => seen.push(value));
    await settle();
    t.deepEqual([seen, source.reads], [[2, 4, 6, 8, 10], 11]);
    leave();
    t.deepEqual(leftOpen(source), []);
  }),
);

test(
  'a busy reader stops the source, even if every value has a new key',
  clocked(async t => {
    const source = probe(naturals);
    const reader = Rx.toGenerator(
      Rx.perKey(
        source,
        same,
        Ops.flatMap(value => [value]),
        { buffer: 10 },
      ),
    );
    await reader.next();
    await settle();
    t.true(source.reads < 20, `${source.reads} reads`);
    await reader.return();
  }),
);

test('an operator that never ends does not crowd the other keys out', async t => {
  const endless = Rx.perKey(
    [1, 2, 3],
    same,
    Ops.flatMap(() => naturals),
  );
  t.deepEqual(new Set((await Rx.toArray(Rx.take(endless, 30))).map(({ key }) => key)), new Set([1, 2, 3]));
});

test(
  'a key is not idle while the source is held back, unless its place is needed',
  clocked(async (t, clock) => {
    const slowly = async stream => {
      const seen = [];
      await finish(
        clock,
        Rx.forEach(stream, ({ value }) => delay(100, seen.push(value))),
      );
      return seen;
    };
    const options = { idle: 10, buffer: 1, maximumKeys: 2 };
    t.deepEqual(await slowly(Rx.perKey([1, 2, 3, 4, 5], parity, Ops.sum(), options)), [1, 2, 4, 6, 9]);
    t.deepEqual(await slowly(Rx.perKey([1, 2, 3, 4, 5], same, Ops.sum(), options)), [1, 2, 3, 4, 5]);
  }),
);

test('too many keys are an error that names both options, after the live keys have flushed', async t => {
  const { values, error } = await outcomeOf(
    Rx.perKey([1, 2, 1, 3], same, Ops.chunk({ quantity: 9 }), { maximumKeys: 2 }),
  );
  t.deepEqual(valuesOf(values), [[1, 1], [2]]);
  t.regex(error.message, /^perKey: more than 2 keys .* idle.* maximumKeys/);
});

test(
  "the source's error reaches every key, and then the reader, even if each key catches it",
  clocked(async (t, clock) => {
    const run = operator => finish(clock, outcomeOf(Rx.perKey(probe([1, 2, 3], { error }), parity, operator)));
    const flushed = await run(values =>
      values.pipe(
        Ops.chunk({ quantity: 9 }),
        Ops.tap(list => delay(list.length)),
      ),
    );
    t.deepEqual([valuesOf(flushed.values), flushed.error], [[[2], [1, 3]], error]);
    const caught = await run(Ops.catchError(() => ['caught']));
    t.deepEqual([valuesOf(caught.values).slice(3), caught.error], [['caught', 'caught'], error]);
  }),
);

test(
  'an error in one key stops the others and the source at once, and comes after the earlier results',
  clocked(async (t, clock) => {
    const [source, closed] = [probe([1, 2, 4], { every: 10, silent: true }), []];
    async function* failOnFour(values) {
      try {
        for await (const value of values) yield value === 4 ? Promise.reject(error) : value;
        closed.push('taken for an end');
      } finally {
        closed.push('closed');
      }
    }
    const seen = [];
    const stream = Rx.perKey(source, parity, values => values.pipe(failOnFour, Ops.prefetch(5)), { idle: 500 });
    const reading = watch(Rx.forEach(stream, ({ value }) => delay(100, seen.push(value))));
    await clock.tickAsync(115);
    t.deepEqual([closed, source.closes], [['closed', 'closed'], 1]);
    await clock.runAllAsync();
    t.deepEqual([seen, reading.error], [[1, 2], error]);
  }),
);

test('a bad key or a bad operator is an error that says so', async t => {
  await t.throwsAsync(Rx.toArray(Rx.perKey([1], async () => 1, same)), {
    message: /perKey: key's result must be a key/,
  });
  await t.throwsAsync(Rx.toArray(Rx.perKey([1], same, Ops.sum)), { message: /^(perKey|sum): / });
  await t.throwsAsync(Rx.toArray(Rx.perKey([1], same, Ops.split())), { message: /perKey: the operator's result/ });
});

test(
  'an operator that has left its source holds nothing back, and cannot come back to it after too many values',
  clocked(async (t, clock) => {
    const many = Array.from({ length: 3000 }, (_, index) => index);
    const leaveFor = after => values =>
      Rx.concat([Rx.take(values, 1), Rx.flatMap([0], () => delay(10, after(values)))]);
    const source = probe(many);
    const left = await finish(
      clock,
      Rx.toArray(
        Rx.perKey(
          source,
          () => 0,
          leaveFor(() => ['later']),
        ),
      ),
    );
    t.deepEqual([valuesOf(left), source.finished], [[0, 'later'], 1]);
    const { values, error } = await finish(clock, outcomeOf(Rx.perKey(many, () => 0, leaveFor(same))));
    t.deepEqual(valuesOf(values), [0]);
    t.regex(error.message, /^perKey: over 1000 values of a key came between two reads/);
  }),
);

test('operators with state of their own, and perKey itself, are separate for each key', async t => {
  const nested = Rx.perKey(
    [1, 2, 3, 4, 5, 6, 7],
    parity,
    Ops.perKey(value => value % 3 === 1, Ops.sum()),
  );
  t.deepEqual(valuesOf(valuesOf(await Rx.toArray(nested))), [1, 2, 3, 4, 8, 8, 8]);
  const shared = await Rx.toArray(Rx.perKey([1, 2, 3], parity, Ops.share()));
  t.deepEqual(shared.map(({ key, value }) => `${key}${value}`).sort(), ['02', '11', '13']);
});

test(
  "a stop closes each key's own sources before the source, and leaves no timer",
  clocked(async (t, clock) => {
    const [source, sides] = [silent(1, 2), []];
    const listen = () => sides[sides.push(probe([], { silent: true, closeTakes: 5 })) - 1];
    const leave = Rx.perKey(source, same, Ops.flatMap(listen), { idle: 1000 }).onValue(() => {});
    await settle();
    leave();
    t.deepEqual([sides.map(({ closes }) => closes), source.closes], [[1, 1], 0]);
    await clock.tickAsync(5);
    t.deepEqual([source, ...sides].flatMap(leftOpen), []);
  }),
);

test('an operator can read a header and then the rest, however quick the source', async t => {
  const many = Array.from({ length: 5000 }, (_, index) => index);
  async function* headerThenRest(values) {
    yield await Rx.takeNextValue(values);
    yield* values;
  }
  for (const operator of [headerThenRest, values => Rx.concat([Rx.take(values, 1), values])])
    t.is(valuesOf(await Rx.toArray(Rx.perKey(many, () => 0, operator))).join(), many.join());
});

test("takeUntil on a key's own values passes those before the stop", async t => {
  const untilLogout = values =>
    Rx.takeUntil(
      values,
      Rx.filter(values, value => value === 'logout'),
    );
  const results = await Rx.toArray(Rx.perKey(['a', 'b', 'logout', 'c'], () => 0, untilLogout));
  t.deepEqual(valuesOf(results), ['a', 'b', 'logout']);
});

test(
  'a key that waits to recover from an error loses no later value',
  clocked(async (t, clock) => {
    const many = Array.from({ length: 3000 }, (_, index) => index);
    const failOnOne = value => (value === 1 ? Promise.reject(error) : value);
    const recovering = values => Rx.From.retrying(() => Rx.transform(values, failOnOne), { delay: 1000 });
    const results = await finish(clock, Rx.toArray(Rx.perKey(many, () => 0, recovering)));
    t.is(valuesOf(results).join(), many.toSpliced(1, 1).join());
  }),
);
