// The statements in docs/recipes.md and in operators.md, streams.md and sinks.md of docs/reference/ that no other spec holds.
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle, watch } from '../support/clock.js';
import { separately, through } from '../support/pipelines.js';
import { naturals, outcomeOf, probe, silent } from '../support/probe.js';

const { From, Ops } = Rx;
const error = new Error('failed');
const same = value => value;
const ignore = () => {};

const callers = {
  transformConcurrent: fn => Ops.transformConcurrent(fn, { concurrency: 2 }),
  flatMap: Ops.flatMap,
  switchMap: Ops.switchMap,
  retrying: fn => Ops.transform(Rx.retrying(fn)),
};

for (const [name, calling] of Object.entries(callers)) {
  test(`a spread copy of the context of ${name} has index but no signal`, async t => {
    const [{ context, copy }] = await through(
      ['a'],
      calling(async (_, context) => ({ context, copy: { ...context } })),
    );
    t.true(context.signal instanceof AbortSignal);
    t.like(copy, { index: 0, signal: undefined });
  });
}

test(
  'a stop ends the attempts of retrying only if it is the callback itself, or is given the context',
  clocked(async (t, clock) => {
    const attemptsWith = async use => {
      let attempts = 0;
      const retried = Rx.retrying(async () => {
        attempts++;
        throw error;
      });
      const leave = Rx.run([1], use(retried)).onValue(ignore);
      await settle();
      leave();
      await clock.runAllAsync();
      return attempts;
    };
    t.is(await attemptsWith(retried => Ops.transform(retried)), 1);
    t.is(await attemptsWith(retried => Ops.flatMap((value, context) => retried(value, context))), 1);
    t.is(await attemptsWith(retried => Ops.flatMap((value, context) => retried(value, { ...context }))), 3);
    t.is(await attemptsWith(retried => Ops.transform(value => retried(value))), 3);
  }),
);

test('flatMap needs a source from a synchronous callback, and reads a string whole only from a promise', async t => {
  const resultOf = fn => through([1], Ops.flatMap(fn));
  await t.throwsAsync(
    resultOf(() => 5),
    { instanceOf: TypeError },
  );
  t.deepEqual(await resultOf(() => 'ab'), ['a', 'b']);
  t.deepEqual(await resultOf(async () => 'ab'), ['ab']);
});

test(
  "flatMap meets its source's error only when it has room for another source, and then waits for none",
  clocked(async (t, clock) => {
    const outcomeWith = concurrency =>
      finish(clock, outcomeOf(Rx.flatMap(probe([1], { error }), () => probe([1, 2], { every: 10 }), { concurrency })));
    t.deepEqual(await outcomeWith(1), { values: [1, 2], error });
    t.deepEqual(await outcomeWith(2), { values: [], error });
  }),
);

test('readers who start a branch together share it, and a later one gets nothing', async t => {
  const [branch] = Rx.split([1], { quantity: 1 });
  t.deepEqual(await Promise.all([Rx.toArray(branch), Rx.toArray(branch)]), [[1], [1]]);
  t.deepEqual(await Rx.toArray(branch), []);
});

for (const name of ['monitor', 'progress']) {
  test(
    `a report of ${name} that throws or rejects fails the run, on an interval or at the end`,
    clocked(async (t, clock) => {
      const throwing = () => {
        throw error;
      };
      for (const report of [throwing, () => Promise.reject(error)])
        for (const source of [silent(1), [1]])
          t.deepEqual(await finish(clock, outcomeOf(Rx[name](source, report))), { values: [1], error });
    }),
  );

  test(
    `the end waits for a promise from the report of ${name}, and values do not`,
    clocked(async (t, clock) => {
      const times = [];
      const stream = Rx[name](probe([1, 2], { every: [10, 10, 0] }), () => delay(50), { every: 5 });
      const reading = watch(Rx.forEach(stream, () => times.push(clock.now)));
      await clock.runAllAsync();
      t.deepEqual([times, reading.at], [[10, 20], 105]);
    }),
  );

  test(`${name} between two sources of From.derived makes one set count as two changes`, async t => {
    const resultsWith = async between => {
      const [number, seen] = [From.number(0), []];
      const leave = From.derived(({ a, b }) => `${a}${b}`, { a: number, b: between(number) }).onValue(result =>
        seen.push(result),
      );
      number.set(1);
      await settle();
      leave();
      return seen;
    };
    t.deepEqual(await resultsWith(same), ['11']);
    t.regex(String(await resultsWith(Ops[name](ignore))), /^(01|10),11$/);
  });

  test(
    `${name} starts no report while one is under way, and makes none at a stop`,
    clocked(async (t, clock) => {
      const times = [];
      const leave = Rx[name](silent(), () => delay(25, times.push(clock.now)), { every: 10 }).onValue(ignore);
      await clock.tickAsync(75);
      leave();
      await clock.runAllAsync();
      t.deepEqual(times, [10, 45]);
    }),
  );
}

/** The state of each stage of `stream` by its name, once the stream has settled. */
async function statesOf(clock, stream) {
  let stages;
  const leave = Rx.monitor(stream, report => (stages = report), { every: 10 }).onValue(ignore);
  await clock.tickAsync(10);
  leave();
  return Object.fromEntries(stages.map(({ name, state }) => [name, state]));
}

test(
  'monitor counts a plain generator that is in its own await as waiting if it has a read pending, and else as working',
  clocked(async (t, clock) => {
    const stateWith = async readsAhead => {
      async function* own(source) {
        if (readsAhead) source[Symbol.asyncIterator]().next().catch(ignore);
        yield await new Promise(ignore);
      }
      return (await statesOf(clock, Rx.run(silent(), own))).own;
    };
    t.is(await stateWith(true), 'waiting');
    t.is(await stateWith(false), 'working');
  }),
);

test(
  'monitor shows no stage upstream of a share or a branch',
  clocked(async (t, clock) => {
    const upstream = Rx.transform(Rx.manual(), same);
    t.deepEqual(Object.keys(await statesOf(clock, Rx.share(upstream))), ['share']);
    t.deepEqual(Object.keys(await statesOf(clock, Rx.split(upstream, { quantity: 1 })[0])), ['split']);
  }),
);

/** The last message of `on` behind `operators`, when their source is given two values and then disposed. */
async function lastMessage(...operators) {
  const [source, messages] = [Rx.manual(), []];
  source.pipe(...operators).on(message => messages.push(message));
  [1, 2].forEach(source.set);
  source.dispose('the reason');
  await settle();
  return messages.at(-1);
}

test('the reason given to dispose arrives through steps and watchers, alone and in pairs', async t => {
  const operators = Object.entries({
    transform: Ops.transform(same),
    'async transform': Ops.transform(async value => value),
    filter: Ops.filter(() => true),
    take: Ops.take(9),
    sum: Ops.sum(),
    withValue: Ops.withValue({ initial: 0 }),
    computeWithPrevious: Ops.computeWithPrevious(same),
    interpolate: Ops.interpolate(),
    monitor: Ops.monitor(ignore),
    progress: Ops.progress(ignore),
  });
  const done = { signal: 'done', context: 'the reason' };
  for (const [name, first] of operators) {
    t.deepEqual(await lastMessage(first), done, name);
    for (const [next, second] of operators) t.deepEqual(await lastMessage(first, second), done, `${name}, ${next}`);
  }
});

test('the reason given to dispose is lost at an operator that is no step', async t => {
  for (const operator of [Ops.chunk({ quantity: 9 }), Ops.merge([]), Ops.share(), separately])
    t.deepEqual(await lastMessage(operator), { signal: 'done' });
});

test('a ping goes up every input of a merge', async t => {
  const merged = Rx.merge([From.func(() => 'a'), From.func(() => 'b')]);
  const answers = Rx.toArray(merged, { limit: 2 });
  merged.ping();
  t.deepEqual(await answers, ['a', 'b']);
});

test('a sink opens its source at the call, but toGenerator at the first next', async t => {
  const [eager, lazy] = [probe([1]), probe([1])];
  const [reading, generator] = [Rx.toArray(eager), Rx.toGenerator(lazy)];
  t.is(eager.opened, 1);
  await reading;
  t.is(lazy.opened, 0);
  generator.next();
  t.is(lazy.opened, 1);
  await generator.return();
});

test('reduce takes undefined as an initial value', async t => {
  t.is(await Rx.reduce(['a'], (text, letter) => `${text} ${letter}`, undefined, {}), 'undefined a');
});

test(
  "toArray with 'throw' rejects with a TimeoutError at its deadline, even with no limit",
  clocked(async (t, clock) => {
    const reading = Rx.toArray(silent(1), { maximumWait: 5, underThreshold: 'throw' });
    await t.throwsAsync(finish(clock, reading), { instanceOf: Rx.TimeoutError });
  }),
);

test('prefetch(1) before flatten fetches one page more than has been begun', async t => {
  const pagesFetched = async (...operators) => {
    const pages = probe(naturals);
    const toItems = Ops.transform(page => [page, page]);
    const reader = Rx.toGenerator(Rx.run(pages, toItems, ...operators, Ops.flatten()));
    await reader.next();
    await settle();
    await reader.return();
    return pages.reads;
  };
  t.is(await pagesFetched(), 1);
  t.is(await pagesFetched(Ops.prefetch(1)), 2);
});
