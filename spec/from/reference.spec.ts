// What docs/reference/sources.md promises, where no other spec holds it.
import { EventEmitter } from 'node:events';
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle } from '../support/clock.js';
import { outcomeOf } from '../support/probe.js';

const { From } = Rx;

test('by default a reader can fall a million values behind, and no further', async t => {
  const source = Rx.manual();
  const outcome = outcomeOf(source);
  for (let value = 0; value < 1_000_010; value++) source.set(value);
  const { values, error } = await outcome;
  // The first value answers the read that was pending, and is never queued.
  t.is(values.length, 1_000_001);
  t.true(error instanceof Rx.BufferOverflowError);
});

test('no pushed source gives a new reader its current value', async t => {
  const emitter = new EventEmitter();
  const streams = [
    From.value(1),
    From.arrayObject([1]),
    From.object({ a: 1 }),
    From.objectProxy({ a: 1 }).rx,
    From.event(emitter, 'move', 1),
    From.eventField(emitter, 'move', 'x', 1),
    From.derived(({ a }) => a, { a: From.value(1) }),
  ];
  const seen = [];
  for (const stream of streams) stream.onValue(value => seen.push(value));
  await settle();
  t.deepEqual(seen, []);
});

test('a disposed manual replays nothing', async t => {
  const source = Rx.manual({ replay: 1 });
  source.set(1);
  source.dispose();
  t.deepEqual(await Rx.toArray(source), []);
});

test('a typed value refuses every other type, and keeps the value that it had', t => {
  const values = { boolean: true, number: 1, string: 'a' };
  for (const [type, initial] of Object.entries(values)) {
    const stream = From[type](initial);
    for (const other of [...Object.values(values).filter(value => value !== initial), null, undefined, {}])
      t.throws(() => stream.set(other), { instanceOf: TypeError });
    t.is(stream.last(), initial);
  }
});

test('event passes capture and passive on, and with once ends after the first event', async t => {
  const target = new EventTarget();
  const given = [];
  target.addEventListener = function (name, listener, options) {
    given.push(options);
    EventTarget.prototype.addEventListener.call(this, name, listener, options);
  };
  const events = Rx.toArray(From.event(target, 'tick', undefined, { capture: true, passive: true, once: true }));
  target.dispatchEvent(new Event('tick'));
  target.dispatchEvent(new Event('tick'));
  t.is((await events).length, 1);
  t.like(given[0], { capture: true, passive: true });
});

test("an observable's fail and dispose are final, so setup never runs again", async t => {
  const error = new Error('failed');
  for (const [end, outcome] of [
    [({ fail }) => fail(error), { values: [], error }],
    [({ dispose }) => dispose(), { values: [] }],
  ]) {
    let setUps = 0;
    const stream = From.observable(producer => {
      setUps++;
      end(producer);
    });
    t.deepEqual([await outcomeOf(stream), await outcomeOf(stream), setUps], [outcome, outcome, 1]);
  }
});

test('onDiff gives the path, both values and the state, and both listeners take the options of onValue', t => {
  const stream = From.object({ a: { x: 1 }, b: 1 });
  const controller = new AbortController();
  const heard = [];
  const options = { signal: controller.signal, onDone: () => heard.push('done') };
  stream.onDiff(changes => heard.push(...changes), options);
  stream.onField('c', ({ value }) => heard.push(value), options);
  stream.set({ a: { x: 2 }, c: 3 });
  controller.abort();
  stream.update({ c: 4 });
  t.deepEqual(heard, [
    { path: 'a.x', previous: 1, value: 2, state: 'change' },
    { path: 'c', previous: undefined, value: 3, state: 'added' },
    { path: 'b', previous: 1, value: undefined, state: 'removed' },
    3,
    'done',
    'done',
  ]);
});

test('a star in a pattern stays within one key', t => {
  const stream = From.object({ ab: 0, a: { b: 0 } });
  const heard = [];
  stream.onField('a*b', ({ fieldName }) => heard.push(fieldName));
  stream.set({ ab: 1, a: { b: 1 } });
  t.deepEqual(heard, ['ab']);
});

test('an object is looked into for 256 levels, and what lies deeper is one value', t => {
  const chain = (depth, end) => Array.from({ length: depth }).reduce(next => ({ next }), end);
  const changesAt = depth => {
    const stream = From.object(chain(depth, {}));
    const before = stream.last();
    stream.set(chain(depth, {}));
    return stream.last() !== before;
  };
  t.deepEqual([changesAt(255), changesAt(256)], [false, true]);
});

test('the order of keys, and a key that is a symbol, are no change', t => {
  const key = Symbol();
  const stream = From.object({ a: 1, b: 2, [key]: 1 });
  const before = stream.last();
  stream.set({ b: 2, a: 1, [key]: 2 });
  t.is(stream.last(), before);
});

test('count starts at 0 and has no end, unless it is told otherwise', async t => {
  t.deepEqual((await Rx.toArray(From.count(), { limit: 1000 })).at(-1), 999);
});

test('func calls on each ping even with no reader, and not by itself', async t => {
  for (const options of [undefined, { manual: true }]) {
    let calls = 0;
    const stream = From.func(() => ++calls, options);
    await settle();
    stream.ping();
    stream.ping();
    await settle();
    t.is(calls, 2);
  }
});

test(
  'func calls by itself only while it is read',
  clocked(async (t, clock) => {
    let calls = 0;
    const stream = From.func(() => ++calls, { interval: 5 });
    await clock.tickAsync(20);
    t.deepEqual(await finish(clock, Rx.toArray(stream, { limit: 2 })), [1, 2]);
    await clock.tickAsync(20);
    t.is(calls, 2);
  }),
);

test(
  'func makes one call at a time, though a call takes longer than its interval',
  clocked(async (t, clock) => {
    const stream = From.func(() => delay(10, clock.now), { interval: 3, maximumRepeats: 3 });
    t.deepEqual(await finish(clock, Rx.toArray(stream)), [0, 10, 20]);
  }),
);

test(
  'a ping does not wait for the predelay of func',
  clocked(async (t, clock) => {
    const stream = From.func(() => clock.now, { interval: 5, predelay: 50 });
    const first = Rx.takeNextValue(stream);
    stream.ping();
    t.is(await finish(clock, first), 0);
  }),
);

test(
  'retrying takes attempts, delay and maximumDelay, and with repeat waits before it opens again',
  clocked(async (t, clock) => {
    const error = new Error('failed');
    const times = [];
    const failing = () => {
      times.push(clock.now);
      throw error;
    };
    const options = { attempts: 5, delay: 10, maximumDelay: 20 };
    t.deepEqual(await finish(clock, outcomeOf(From.retrying(failing, options))), { values: [], error });
    const waits = times.slice(1).map((time, index) => time - times[index]);
    t.true(waits.length === 4 && waits.every(wait => wait > 0 && wait <= 20), String(waits));
    const repeated = From.retrying(() => [clock.now], { delay: 10, repeat: true });
    const [first, second] = await finish(clock, Rx.toArray(repeated, { limit: 2 }));
    t.true(second > first && second - first <= 10);
  }),
);
