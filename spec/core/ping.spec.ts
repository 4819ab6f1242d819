import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, finish, settle } from '../support/clock.js';
import { outcomeOf } from '../support/probe.js';

const { From, Ops } = Rx;

function collect(stream) {
  const seen = [];
  stream.onValue(value => seen.push(value));
  return seen;
}

const add = Ops.computeWithPrevious((previous, value) => previous + value);

test('a ping with nobody to answer does nothing', async t => {
  const stream = Rx.sum([1]);
  stream.ping();
  t.deepEqual(await Rx.toArray(stream), [1]);
});

test('a ping reaches a function with no reader, once, by however many routes', t => {
  let calls = 0;
  const source = From.func(() => ++calls);
  const merged = Rx.merge([Rx.sum(source), Rx.max(source)]);
  merged.ping();
  t.is(calls, 1);
  collect(merged);
  merged.ping();
  t.is(calls, 2);
});

test('only the nearest stream answers', t => {
  let calls = 0;
  const source = From.func(() => ++calls);
  const stream = source.pipe(add);
  stream.ping();
  const seen = collect(stream);
  source.ping();
  stream.ping();
  t.deepEqual([calls, seen], [1, [1, 2]]);
});

test("a ping passes through a user's generator, and reaches an answerer inside a user's operator", async t => {
  const source = Rx.manual();
  const stream = source.pipe(
    values => values.pipe(add),
    async function* (values) {
      yield* values;
    },
  );
  const seen = collect(stream);
  source.set(5);
  stream.ping();
  await settle();
  t.deepEqual(seen, [5, 10]);
});

test('pings keep their place among the values that are queued for a pull reader', async t => {
  const source = Rx.manual();
  const stream = source.pipe(Ops.computeWithPrevious((_, value) => value));
  const values = outcomeOf(stream);
  for (const value of [1, 2, 3]) {
    source.set(value);
    if (value > 1) stream.ping();
  }
  source.dispose();
  t.deepEqual(await values, { values: [1, 2, 2, 3, 3] });
});

test(
  "one reader's timeoutPing does not move another reader's interpolation",
  clocked(async (t, clock) => {
    const source = From.number(0);
    const stream = source.pipe(Ops.interpolate({ amount: 0.5 }), Ops.timeoutPing(10), Ops.take(3));
    const both = Promise.all([Rx.toArray(stream), Rx.toArray(stream)]);
    source.set(8);
    t.deepEqual(await finish(clock, both), [
      [4, 6, 7],
      [4, 6, 7],
    ]);
    t.is(clock.now, 20);
  }),
);

test('a disposed stream passes no ping on', t => {
  const stream = Rx.count(() => t.fail());
  stream.dispose();
  stream.ping();
  t.pass();
});
