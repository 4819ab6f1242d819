import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle } from '../support/clock.js';
import { naturals, outcomeOf, probe, silent } from '../support/probe.js';

const { From, Ops } = Rx;

test("a user's generator runs afresh for each reader", async t => {
  const stream = Rx.run([1, 2], async function* (source) {
    let total = 0;
    for await (const value of source) yield (total += value);
  });
  t.deepEqual(
    [await Rx.toArray(stream), await Rx.toArray(stream)],
    [
      [1, 3],
      [1, 3],
    ],
  );
});

test("a stop unwinds a user's generator that waits on a silent source, and it flushes nothing", async t => {
  const source = silent();
  const log = [];
  const leave = Rx.run(source, async function* (values) {
    try {
      await Rx.toArray(Rx.catchError(values, () => [log.push('fallback')]));
      yield log.push('flushed');
    } finally {
      log.push('finally');
    }
  }).onValue(() => {});
  leave();
  await settle();
  t.deepEqual([log, source.closes], [['finally'], 1]);
});

test("a stop closes the source even when a user's generator is stuck elsewhere", async t => {
  const source = probe(naturals);
  const iterator = Rx.toGenerator(
    Rx.run(source, async function* (values) {
      for await (const value of values) yield await new Promise(() => value);
    }),
  );
  const read = iterator.next();
  await settle();
  await iterator.return();
  t.deepEqual([(await read).done, source.closes], [true, 1]);
});

test(
  "break waits for the source to close and then for a user's finally",
  clocked(async (t, clock) => {
    const source = probe(naturals, { closeTakes: 5 });
    const log = [];
    const stream = Rx.run(source, async function* (values) {
      try {
        yield* values;
      } finally {
        log.push(await delay(5, source.closed));
      }
    });
    await finish(
      clock,
      Rx.takeNextValue(stream).then(() => log.push(clock.now)),
    );
    t.deepEqual(log, [1, 10]);
  }),
);

test('a generator that reads ahead or leaves its source open leaks neither a rejection nor the source', async t => {
  const source = silent(1);
  async function* readAhead(values) {
    const iterator = values[Symbol.asyncIterator]();
    const first = await iterator.next();
    iterator.next();
    yield first.value;
  }
  t.deepEqual(await Rx.toArray(Rx.run(source, readAhead)), [1]);
  await settle();
  t.is(source.closes, 1);
});

test('run with no operator is a stream of its own that still knows the last value', async t => {
  const source = From.number(0);
  Rx.run(source).dispose();
  const next = Rx.wrap(Rx.run(source)).interpolate({ amount: 0.5 }).takeNextValue();
  source.set(10);
  t.is(await next, 5);
});

test('run names the operator at fault', async t => {
  t.throws(() => Rx.run(Ops.count()), { message: /source must be a source, not an operator/ });
  t.throws(() => Rx.run([], Ops.count(), 5), { message: 'run: operator 2 must be a function, got 5' });
  t.throws(() => Rx.manual().pipe(Ops.split(), Ops.count()), {
    message: /pipe: the result of operator 1 must be one stream/,
  });
  await t.throwsAsync(Rx.toArray(Rx.run([], () => 5)), {
    message: /operator's result must be an async iterable, got 5/,
  });
});

test('writable feeds its source, and on dispose delivers what was set and leaves the source usable', async t => {
  const source = Rx.manual();
  const stream = Rx.writable(
    source,
    Ops.transform(async value => value * 2),
    Ops.withValue({ initial: 0 }),
  );
  const outcome = outcomeOf(stream);
  stream.set(1);
  stream.set(2);
  stream.dispose();
  t.deepEqual([await outcome, stream.last(), source.isDisposed()], [{ values: [2, 4] }, 4, false]);
  t.throws(() => stream.set(3), { message: /disposed/ });
});

test('writable refuses a source with no set, and branches', t => {
  t.throws(() => Rx.writable(From.array([])), { message: /source must be a stream with set/ });
  t.throws(() => Rx.writable(Rx.manual(), Ops.split()), { message: /one stream/ });
});

test('wrap chains through branches and keeps last()', async t => {
  const { odd } = Rx.wrap([1, 2, 3]).switcher({ odd: value => value % 2 });
  const [sums] = odd.sum().split({ quantity: 1 });
  const held = sums.withValue({ initial: 0 });
  t.deepEqual([await held.reduce((all, value) => [...all, value], []), held.last()], [[1, 4], 4]);
});

test('the piped source can be given a name among the others', async t => {
  t.deepEqual(
    await Rx.wrap([1])
      .syncToObject({ y: [2] }, { name: 'x' })
      .toArray(),
    [{ x: 1, y: 2 }],
  );
});
