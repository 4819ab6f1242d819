import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish } from '../support/clock.js';
import { outcomeOf, probe } from '../support/probe.js';

const { Ops } = Rx;
const error = new Error('failed');

async function reportsOf(clock, stream, { until = 0, receive = () => {} } = {}) {
  const reports = [];
  const controller = new AbortController();
  const monitored = Rx.monitor(stream, stages => reports.push(stages.map(stage => Object.values(stage).join(' '))), {
    every: 100,
  });
  const reading = Rx.forEach(monitored, receive, { signal: controller.signal }).catch(() => {});
  if (until) await clock.tickAsync(until).then(() => controller.abort());
  await finish(clock, reading);
  return reports;
}

test(
  'busy is the time in its own callbacks, and the last report comes at the end',
  clocked(async (t, clock) => {
    const stream = Rx.run(
      [1, 2, 3],
      Ops.tap(() => delay(20)),
      Ops.filter(value => delay(5, value > 1)),
      Ops.chunk({ quantity: 2 }),
    );
    t.deepEqual(await reportsOf(clock, stream), [
      ['array 3 0 done', 'tap 3 60 done', 'filter 2 15 done', 'chunk 1 0 done'],
    ]);
  }),
);

test(
  'a stuck stage is working, those before it are blocked, and those after it wait',
  clocked(async (t, clock) => {
    const stream = Rx.run(
      [1, 2, 3],
      Ops.skip(0),
      Ops.tap(value => value === 2 && new Promise(() => {})),
      Ops.sum(),
    );
    t.deepEqual((await reportsOf(clock, stream, { until: 250 }))[1], [
      'array 2 0 blocked',
      'skip 2 0 blocked',
      'tap 1 200 working',
      'sum 1 0 waiting',
    ]);
  }),
);

test(
  'a stuck reader blocks every stage, and a pushed source waits',
  clocked(async (t, clock) => {
    t.deepEqual(await reportsOf(clock, Rx.sum([1, 2]), { until: 150, receive: () => new Promise(() => {}) }), [
      ['array 1 0 blocked', 'sum 1 0 blocked'],
    ]);
    t.deepEqual(await reportsOf(clock, Rx.manual(), { until: 150 }), [['manual 0 0 waiting']]);
  }),
);

test(
  "it sees each input of a merge, a user's operator, concurrent calls and an earlier monitor",
  clocked(async (t, clock) => {
    async function* own(source) {
      for await (const value of source) yield delay(10, value);
    }
    const stream = Rx.run(
      Rx.merge([[1], Rx.skip([2, 3], 1)]),
      own,
      Ops.monitor(() => {}),
      Ops.transformConcurrent(() => delay(30), { concurrency: 2 }),
    );
    t.deepEqual(await reportsOf(clock, stream), [
      [
        'array 1 0 done',
        'array 2 0 done',
        'skip 1 0 done',
        'merge 2 0 done',
        'own 2 20 done',
        'monitor 2 0 done',
        'transformConcurrent 2 40 done',
      ],
    ]);
  }),
);

test(
  'a run that fails has a last report too, and a report that throws fails the run',
  clocked(async (t, clock) => {
    t.is((await reportsOf(clock, probe([1], { error }))).length, 1);
    t.deepEqual(await finish(clock, outcomeOf(Rx.monitor(Rx.manual(), () => Promise.reject(error)))), {
      values: [],
      error,
    });
  }),
);

test("a row is labelled with the name of its stage's callback, if that has one", async t => {
  const { Ops, From } = Rx;
  const named = (name, fn) => Object.defineProperty(fn, 'name', { value: name });
  const [itself, listed, yes, no] = [value => value, value => [value], () => true, () => false];
  const callbacks = {
    transform: itself,
    tap: itself,
    tapProcess: itself,
    annotate: itself,
    annotateWithOp: itself,
    scan: itself,
    computeWithPrevious: itself,
    rank: () => 'a',
    filter: yes,
    takeWhile: yes,
    drop: no,
    distinctUntilChanged: no,
    flatMap: listed,
    switchMap: listed,
    catchError: listed,
  };
  const mine = fn => named('mine', (...parameters) => fn(...parameters));
  const streams = [
    ...Object.entries(callbacks).map(([name, fn]) => Rx.run([1], Ops[name](mine(fn)))),
    Rx.transformConcurrent([1], Rx.retrying(mine(itself)), { concurrency: 2 }),
    Rx.perKey([1], mine(itself), Ops.take(1)),
    Rx.mergeSorted(
      [[1]],
      mine(() => 0),
    ),
    From.defer(mine(listed)),
    From.retrying(mine(listed)),
    From.func(mine(yes), { loop: false }),
    From.observable(mine(({ dispose }) => dispose())),
    From.derived(mine(itself), { a: [1] }),
  ];
  async function lastRow(stream) {
    let rows;
    await Rx.toArray(Rx.monitor(stream, stages => (rows = stages)));
    return rows.at(-1);
  }
  for (const stream of streams) {
    const { name, label } = await lastRow(stream);
    t.is(label, 'mine', name);
  }
  for (const stream of [
    Rx.distinctUntilChanged([1]),
    Rx.transform(
      [1],
      Rx.retrying(value => value),
    ),
    Rx.take([1], 1),
  ])
    t.false('label' in (await lastRow(stream)));
});
