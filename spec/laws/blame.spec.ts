// `monitor` blames the stage that is slow, whichever operator stands next to it.
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, onBusyClock } from '../support/clock.js';
import { probe, silent } from '../support/probe.js';
import { formsOf, operatorRows } from './operator-rows.js';

const { From, Ops } = Rx;
/** A pulled source is busy while it is silent, and a pushed one is not. */
const unblamed = side => ('opened' in side ? Rx.manual() : side);
const never = () => new Promise(() => {});

/** These stand for all that is before them, whose time is therefore theirs. */
const COUNT_AS_SOURCES = ['share', 'split', 'splitLabelled', 'switcher'];

function monitored(stream) {
  const result = { rows: [], stream: Rx.monitor(stream, rows => (result.rows = rows), { every: 1000 }) };
  return result;
}

const blamed = rows => rows.filter(({ busy }) => busy > 0).map(({ name }) => name);

async function blamedIn(clock, stream) {
  const watching = monitored(stream);
  await finish(clock, Rx.toArray(watching.stream));
  return blamed(watching.rows);
}

/** The states of the stages, after a second in which the run did not end. */
async function statesIn(clock, stream) {
  const watching = monitored(stream);
  await finish(clock, Rx.toArray(watching.stream, { maximumWait: 1500 }));
  return Object.fromEntries(watching.rows.map(({ name, state }) => [name, state]));
}

async function* passOn(source) {
  yield* source;
}

const stages = {
  ...Object.fromEntries(
    Object.entries(operatorRows).map(([name, { args = () => [] }]) => [
      name,
      source => formsOf(name).direct(source, args(unblamed)),
    ]),
  ),
  'flatMap with concurrency': Ops.flatMap(value => [value, value], { concurrency: 3 }),
  'a generator': source => Rx.run(source, passOn),
  "a user's operator": Rx.operator(passOn),
  "a user's operator that hands its input on": Rx.operator(input => passOn(Rx.skip(input, 0))),
  'a combination': source => Rx.run(source, input => input.pipe(Ops.prefetch(2), Ops.skip(0), passOn)),
};

for (const [name, apply] of Object.entries(stages)) {
  test(
    `monitor does not blame ${name} for a slow reader`,
    clocked(async (t, clock) => {
      const stream = Rx.tapProcess(apply([1, 2, 3]), () => delay(50));
      t.deepEqual(await blamedIn(clock, stream), ['tapProcess']);
    }),
  );

  if (COUNT_AS_SOURCES.includes(name)) continue;

  test(
    `monitor does not blame ${name} for a slow source`,
    clocked(async (t, clock) => {
      // `valueToPing` reports the stages of its target, and what sends the pings is no part of those.
      const expected = name === 'valueToPing' ? [] : ['iterable'];
      t.deepEqual(await blamedIn(clock, apply(probe([1, 2, 3], { every: 50 }))), expected);
    }),
  );

  // It waits for a timer, and none fires on this clock.
  if (name === 'throttle') continue;

  test(`monitor does not blame ${name} for neighbours that keep the processor busy`, t =>
    onBusyClock(async work => {
      const slow = source => Rx.tapProcess(source, () => work(1));
      const watching = monitored(slow(apply(slow([1, 2, 3]))));
      await Rx.toArray(watching.stream);
      t.deepEqual([...new Set(blamed(watching.rows))], ['tapProcess']);
    }));
}

test(
  'From.retrying is not blamed for a slow reader',
  clocked(async (t, clock) => {
    const stream = From.retrying(() => [1, 2]).pipe(Ops.tap(() => delay(50)));
    t.deepEqual(await blamedIn(clock, stream), ['tap']);
  }),
);

/** Each has a read of its silent source pending, and is stuck in code of its own meanwhile. */
const stuckStages = {
  timeoutValue: Ops.timeoutValue({ interval: 5, fn: never }),
  switchMap: Ops.switchMap(never),
  flatMap: Ops.flatMap(() => silent(), { concurrency: 2 }),
  transformConcurrent: Ops.transformConcurrent(never, { concurrency: 2 }),
  perKey: Ops.perKey(() => 0, Ops.transform(never)),
  awaiting: Rx.operator(async function* awaiting(input) {
    await input.readEach(() => {}, { elapsed: 5 });
    yield await never();
  }),
  sleeping: Rx.operator(async function* sleeping(input, { sleep }) {
    await input.readEach(() => {}, { elapsed: 5 });
    yield await sleep({ hours: 1 });
  }),
  combined: source => source.pipe(Ops.chunk({ elapsed: 5 }), Ops.transform(never)),
  pooled: source => source.pipe(Ops.transformConcurrent(never, { concurrency: 2 })),
};

for (const [name, stage] of Object.entries(stuckStages)) {
  test(
    `a ${name} stage that is stuck in its own code is working, though it has a read pending`,
    clocked(async (t, clock) => {
      t.like(await statesIn(clock, Rx.run(silent(1), stage, Ops.count())), { [name]: 'working', count: 'waiting' });
    }),
  );
}

test(
  'a switchMap that is listening to a pushed source waits',
  clocked(async (t, clock) => {
    const stream = Rx.switchMap(silent(1), () => Rx.manual());
    t.like(await statesIn(clock, stream), { switchMap: 'waiting' });
  }),
);

test(
  'a stage after a take that has had enough is not done while it works on the last value',
  clocked(async (t, clock) => {
    t.deepEqual(await statesIn(clock, Rx.run([1, 2], Ops.take(1), Ops.tap(never), Ops.count())), {
      array: 'done',
      take: 'done',
      tap: 'working',
      count: 'waiting',
    });
  }),
);

test(
  'a function that is slow to answer its pings is blamed',
  clocked(async (t, clock) => {
    const answers = Rx.valueToPing(
      [1, 2],
      From.func(() => delay(50)),
    );
    t.deepEqual(await blamedIn(clock, answers), ['From.func']);
  }),
);
