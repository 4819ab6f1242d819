// The statements in docs/guide.md that no other spec holds.
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, onBusyClock, settle, watch } from '../support/clock.js';
import { separately, through } from '../support/pipelines.js';
import { outcomeOf, probe, silent } from '../support/probe.js';

const { Ops } = Rx;
const error = new Error('failed');
const same = value => value;
const promised = async value => value;
const ignore = () => {};

test('time, key and compare may not return a promise', async t => {
  for (const operator of [
    Ops.windowBy({ time: promised, size: 10 }),
    Ops.windowBy({ time: same, key: promised, size: 10 }),
    Ops.transformConcurrent(same, { concurrency: 2, key: promised }),
    Ops.mergeSorted([[0]], async (a, b) => a - b),
  ])
    await t.throwsAsync(through([1], operator), { instanceOf: TypeError });
});

const routes = {
  steps: Ops.transform(same),
  'a function made of steps': source => source.pipe(Ops.transform(same), Ops.skip(0)),
  monitor: Ops.monitor(ignore),
  progress: Ops.progress(ignore),
  merge: Ops.merge([]),
  concat: Ops.concat([]),
  takeUntil: Ops.takeUntil(new AbortController().signal),
  catchError: Ops.catchError(() => []),
  share: Ops.share(),
  'a branch': source => Rx.split(source, { quantity: 1 })[0],
};
const NEVER_WAIT = ['steps', 'a function made of steps', 'monitor', 'progress'];

for (const [name, route] of Object.entries(routes)) {
  const waits = !NEVER_WAIT.includes(name);
  test(
    `behind ${name}, a handler's promise ${waits ? 'holds back' : 'does not hold back'} the next set`,
    clocked(async (t, clock) => {
      const [source, times] = [Rx.manual(), []];
      const leave = source.pipe(route).onValue(() => delay(10, times.push(clock.now)));
      await settle();
      [1, 2, 3].forEach(source.set);
      t.is(times.length, waits ? 1 : 3);
      await clock.tickAsync(30);
      leave();
      t.deepEqual(times, waits ? [0, 10, 20] : [0, 0, 0]);
    }),
  );
}

const slowReaders = {
  sink: stream => Rx.forEach(stream, () => delay(10)),
  async loop(stream) {
    for await (const value of stream) await delay(10, value);
  },
};

for (const [name, read] of Object.entries(slowReaders)) {
  test(
    `the steps in front of a ${name} run inside set only while it keeps up`,
    clocked(async (t, clock) => {
      const [source, stepped] = [Rx.manual(), []];
      const reading = read(Rx.tap(source, value => stepped.push(value)));
      source.set(1);
      source.set(2);
      t.deepEqual(stepped, [1]);
      await clock.tickAsync(20);
      source.set(3);
      t.deepEqual(stepped, [1, 2, 3]);
      source.dispose();
      await finish(clock, reading);
    }),
  );
}

test('a long burst makes a sink pause for the event loop, but still reaches a handler inside each set', t =>
  onBusyClock(async work => {
    const [source, sunk, handled] = [Rx.manual(), [], []];
    const reading = Rx.toArray(Rx.tap(source, value => sunk.push(value)));
    Rx.tap(source, () => work(1)).onValue(value => handled.push(value));
    for (let value = 0; value < 1000; value++) source.set(value);
    t.is(handled.length, 1000);
    t.true(sunk.length < 1000);
    source.dispose();
    t.deepEqual(await reading, handled);
  }));

test('a promise that is set is awaited, and later values wait behind it', async t => {
  const [source, seen] = [Rx.manual(), []];
  source.onValue(value => seen.push(value));
  source.set(Promise.resolve(1));
  source.set(2);
  t.deepEqual(seen, []);
  await settle();
  t.deepEqual(seen, [1, 2]);
});

test("a handler's set waits for the handler on its own source, but not on another", t => {
  const [own, other, log] = [Rx.manual(), Rx.manual(), []];
  other.onValue(value => log.push(value));
  own.onValue(value => {
    log.push(value);
    if (value !== 'first') return;
    own.set('own');
    other.set('other');
    log.push('returning');
  });
  own.set('first');
  t.deepEqual(log, ['first', 'other', 'returning', 'own']);
});

for (const [name, ending, outcome] of [
  ['an end', Ops.take(2), { values: [[1, 2]] }],
  ['an error', Ops.tap(value => (value === 3 ? Promise.reject(error) : value)), { values: [[1, 2]], error }],
]) {
  test(`at ${name}, later stages give out what they hold and earlier ones are stopped`, async t => {
    let ranOn = false;
    async function* earlier(source) {
      yield* source;
      ranOn = true;
    }
    const stream = Rx.run([1, 2, 3, 4], Ops.prefetch(4), earlier, ending, Ops.chunk({ quantity: 9 }));
    t.deepEqual(await outcomeOf(stream), outcome);
    t.false(ranOn);
  });
}

/** Each comes at 5 ms, while `source` has a read pending. */
const interruptions = {
  'an end': [source => Rx.toArray(Rx.takeUntil(source, delay(5))), { value: [] }],
  'an error': [source => Rx.toArray(Rx.merge([source, probe([], { every: 5, error })])), { error }],
  'a stop': [source => Rx.toArray(source, { maximumWait: 5 }), { value: [] }],
};

for (const [name, [read, outcome]] of Object.entries(interruptions)) {
  test(
    `${name} closes an input that has a read pending, but neither waits for that nor reports its error`,
    clocked(async (t, clock) => {
      const source = probe([], { silent: true, closeTakes: 50, closeError: new Error('close') });
      const reading = watch(read(source));
      await clock.runAllAsync();
      t.deepEqual(reading, { settled: true, at: 5, ...outcome });
      t.is(source.closed, 1);
    }),
  );
}

test(
  'after unsubscribing, onDone is not called, but onError still gets an error in closing',
  clocked(async (t, clock) => {
    const heard = [];
    const leave = Rx.run(probe([1, 2], { closeError: error })).onValue(() => delay(10), {
      onDone: () => heard.push('done'),
      onError: cause => heard.push(cause),
    });
    await settle();
    leave();
    await clock.runAllAsync();
    t.deepEqual(heard, [error]);
  }),
);

/** What a slow reader gets of 1, 2 and 3, if the stream is ended while 2 and 3 are queued. */
async function survivors(clock, build, end = stream => stream.dispose()) {
  const [source, seen] = [Rx.manual(), []];
  const stream = build(source);
  const reading = Rx.forEach(stream, value => delay(10, seen.push(value)));
  await settle();
  [1, 2, 3].forEach(source.set);
  end(stream);
  await finish(clock, reading);
  return seen;
}

test(
  'disposing a stream made by operators drops the queue, unless they are only watchers',
  clocked(async (t, clock) => {
    for (const [name, route] of Object.entries(routes)) {
      const isWatcher = name === 'monitor' || name === 'progress';
      t.deepEqual(await survivors(clock, route), isWatcher ? [1, 2, 3] : [1], name);
    }
    t.deepEqual(await survivors(clock, source => source.pipe(routes.steps, routes.monitor)), [1]);
    t.deepEqual(await survivors(clock, Rx.run), [1, 2, 3]);
    t.deepEqual(await survivors(clock, Rx.wrap), [1, 2, 3]);
  }),
);

test(
  'disposing a writable delivers the queue through steps, async ones too, but not through prefetch or a generator',
  clocked(async (t, clock) => {
    const behind = operator => survivors(clock, source => Rx.writable(source, operator));
    t.deepEqual(await behind(Ops.transform(same)), [1, 2, 3]);
    t.deepEqual(await behind(Ops.transform(promised)), [1, 2, 3]);
    t.deepEqual(await behind(Ops.computeWithPrevious((_, value) => value)), [1, 2, 3]);
    t.deepEqual(await behind(Ops.prefetch(1)), []);
    t.deepEqual(await behind(separately), []);
  }),
);

test(
  'a queue reaches takeUntil through a function made of steps, but not through a generator',
  clocked(async (t, clock) => {
    const behind = operator => {
      const controller = new AbortController();
      const build = source => source.pipe(operator, Ops.takeUntil(controller.signal));
      return survivors(clock, build, () => controller.abort());
    };
    t.deepEqual(await behind(routes['a function made of steps']), [1, 2, 3]);
    t.deepEqual(await behind(separately), []);
    t.deepEqual(await behind(Rx.operator(separately)), []);
  }),
);

test(
  'a queue reaches takeUntil through a share or a branch only if nobody else is left to read it',
  clocked(async (t, clock) => {
    const behind = operator => {
      const controller = new AbortController();
      const build = source => Rx.takeUntil(operator(source), controller.signal);
      return survivors(clock, build, () => controller.abort());
    };
    const shared = use => source => {
      const stream = Rx.share(source);
      use(stream);
      return stream;
    };
    const branched = use => source => {
      const [branch, other] = Rx.split(source);
      use(other);
      return branch;
    };
    t.deepEqual(await behind(shared(ignore)), [1, 2, 3]);
    t.deepEqual(await behind(shared(stream => stream.onValue(ignore))), [1]);
    t.deepEqual(await behind(branched(other => other.dispose())), [1, 2, 3]);
    t.deepEqual(await behind(branched(ignore)), [1]);
  }),
);

test(
  "a sink's deadline is a stop, so a chunk flushes nothing",
  clocked(async (t, clock) => {
    t.deepEqual(await finish(clock, Rx.toArray(Rx.chunk(silent(1), { quantity: 2 }), { maximumWait: 5 })), []);
  }),
);

test('valueToPing ignores an unknown option, where other operators refuse one', t => {
  t.notThrows(() => Ops.valueToPing([], { unknown: true }));
  t.throws(() => Ops.debounce({ unknown: true }), { instanceOf: TypeError });
});

test('readers share an iterator that both read directly or both borrow, and compete for one that an iterable hides', async t => {
  const readTwice = async offer => {
    const iterator = separately([1, 2]);
    const results = await Promise.all([Rx.toArray(offer(iterator)), Rx.toArray(offer(iterator))]);
    return results.map(String);
  };
  t.deepEqual(await readTwice(same), ['1,2', '1,2']);
  t.deepEqual(await readTwice(Rx.borrow), ['1,2', '1,2']);
  t.deepEqual(await readTwice(iterator => ({ [Symbol.asyncIterator]: () => iterator })), ['1', '2']);
});

test(
  'zipping a branch with one that must get ahead of it waits for ever',
  clocked(async (t, clock) => {
    const [each, ahead] = Rx.split([1, 2, 3, 4]);
    t.deepEqual(await finish(clock, Rx.toArray(Rx.syncToArray([each, Rx.skip(ahead, 3)]), { maximumWait: 1e6 })), []);
    t.is(clock.now, 1e6);
  }),
);
