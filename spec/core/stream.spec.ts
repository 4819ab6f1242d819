import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle, watch } from '../support/clock.js';
import { naturals, outcomeOf, probe, silent } from '../support/probe.js';

const { Ops } = Rx;

test('each reader runs the recipe afresh, with its own state', async t => {
  const sums = Rx.sum([1, 2]);
  t.deepEqual(await Promise.all([Rx.toArray(sums), Rx.toArray(sums)]), [
    [1, 3],
    [1, 3],
  ]);
});

test(
  'overlapping reads are answered in order',
  clocked(async (t, clock) => {
    const iterator = Rx.transform([30, 10, 20], millis => delay(millis, millis))[Symbol.asyncIterator]();
    const results = await finish(clock, Promise.all([1, 2, 3, 4, 5].map(() => iterator.next())));
    t.deepEqual(
      results.map(({ value }) => value),
      [30, 10, 20, undefined, undefined],
    );
  }),
);

test('a read that a callback makes is answered in its turn', async t => {
  let inner;
  const iterator = Rx.toGenerator(Rx.tap([1, 2], () => void (inner ??= iterator.next())));
  t.deepEqual([(await iterator.next()).value, (await inner).value], [1, 2]);
});

test('a reader that never started opens nothing, even after return', async t => {
  const source = probe([1]);
  const iterator = Rx.count(source)[Symbol.asyncIterator]();
  await iterator.return();
  t.true((await iterator.next()).done);
  t.is(source.opened, 0);
});

test('an iterator with an aborted signal rejects and opens nothing', async t => {
  const source = probe([1]);
  const reason = new Error('no');
  await t.throwsAsync(Rx.count(source)[Symbol.asyncIterator](AbortSignal.abort(reason)).next(), { is: reason });
  t.is(source.opened, 0);
});

test('a stop does not wait for a callback that never settles', async t => {
  const source = probe(naturals);
  const iterator = Rx.transform(source, () => new Promise(() => {}))[Symbol.asyncIterator]();
  const read = iterator.next();
  await settle();
  await iterator.return();
  t.true((await read).done);
  t.is(source.closed, 1);
});

test('a foreign iterable is given a signal that aborts on a stop, and only then', async t => {
  const signals = [];
  const source = {
    async *[Symbol.asyncIterator](signal) {
      signals.push(signal);
      yield 1;
    },
  };
  await Rx.toArray(source);
  await Rx.takeNextValue(source);
  t.deepEqual(
    signals.map(signal => signal.aborted),
    [false, true],
  );
});

test('a sync generator that stops its own reader is still closed', async t => {
  const controller = new AbortController();
  let closed = false;
  function* source() {
    try {
      controller.abort();
      yield 1;
    } finally {
      closed = true;
    }
  }
  await t.throwsAsync(Rx.toArray(source(), { signal: controller.signal }), { any: true, name: 'AbortError' });
  await settle();
  t.true(closed);
});

test(
  'a callback error wins over a fault in closing, and waits for the close',
  clocked(async (t, clock) => {
    const error = new Error('callback');
    const source = probe(naturals, { closeTakes: 5, closeError: new Error('close') });
    const result = watch(Rx.toArray(Rx.transform(source, () => Promise.reject(error))));
    await clock.tickAsync(10);
    t.deepEqual(result, { settled: true, error, at: 5 });
  }),
);

test('a fault in closing after take is the error of the stream', async t => {
  const closeError = new Error('close');
  t.deepEqual(await outcomeOf(Rx.take(probe(naturals, { closeError }), 1)), { values: [1], error: closeError });
});

test('undefined can be thrown', async t => {
  t.deepEqual(await outcomeOf(Rx.chunk(Rx.concat([[1], Promise.reject(undefined)]), { quantity: 2 })), {
    values: [[1]],
    error: undefined,
  });
});

test('an iterator that gives no result object is an error', async t => {
  await t.throwsAsync(Rx.toArray({ next: () => undefined }), { message: /\{ value, done \}/ });
});

test('dispose ends the readers downstream and leaves the stream upstream usable', async t => {
  const source = Rx.manual();
  const middle = Rx.transform(source, value => value * 2);
  const [downstream, direct] = [Rx.toArray(Rx.chunk(Rx.sum(middle), { quantity: 9 })), Rx.toArray(source)];
  source.set(1);
  await settle();
  middle.dispose();
  source.set(2);
  source.dispose();
  t.deepEqual(await downstream, [[2]]);
  t.deepEqual(await direct, [1, 2]);
});

test(
  'a value that is past a disposed step still arrives, and one before it does not',
  clocked(async (t, clock) => {
    const slow = value => delay(10, value);
    const [early, late] = [Rx.run([1, 2]), Rx.transform([1, 2], slow)];
    const results = Promise.all([Rx.toArray(Rx.transform(early, slow)), Rx.toArray(Rx.sum(late))]);
    await clock.tickAsync(5);
    early.dispose();
    late.dispose();
    t.deepEqual(await finish(clock, results), [[1], []]);
  }),
);

test(
  'using disposes, and await using waits for the close',
  clocked(async (t, clock) => {
    let kept;
    {
      using stream = Rx.manual();
      kept = stream;
    }
    t.true(kept.isDisposed());
    const source = probe(naturals, { closeTakes: 5 });
    const block = async () => {
      await using stream = Rx.run(source);
      await stream[Symbol.asyncIterator]().next();
    };
    await finish(
      clock,
      block().then(() => t.is(source.closed, 1)),
    );
  }),
);

test('many readers of one signal add one listener to it', async t => {
  const controller = new AbortController();
  const readers = Array.from({ length: 50 }, () =>
    Rx.toArray(Rx.manual(), { signal: controller.signal }).catch(() => 'stopped'),
  );
  t.is((await import('node:events')).getEventListeners(controller.signal, 'abort').length, 1);
  controller.abort();
  t.deepEqual(await Promise.all(readers), Array(50).fill('stopped'));
});

test('a signal given in place of the options is refused', t => {
  t.throws(() => Rx.toArray([], new AbortController().signal), { message: /\{ signal \}/ });
});

test('a source that is defined in terms of itself can go thousands deep', async t => {
  const countdown = from => Rx.flatMap([from], value => (value ? countdown(value - 1) : ['lift-off']));
  t.deepEqual(await Rx.toArray(countdown(3000)), ['lift-off']);
});

test(
  'a wait above 2^31 ms is as long as asked',
  clocked(async (t, clock) => {
    const result = watch(Rx.toArray(Rx.timeout(silent(), { hours: 1000, mins: 1, secs: 1, millis: 1 })));
    await clock.runAllAsync();
    t.is(result.at, 3_600_061_001);
  }),
);

for (const [kind, operator] of Object.entries({
  steps: Ops.transform(value => value),
  generators: Ops.timeout({ mins: 1 }),
  delegations: Ops.concat([]),
  merges: Ops.merge([]),
  'composed operators': source => Rx.skip(source, 0),
  'shared runs': Ops.share(),
  'answerers of pings': Ops.computeWithPrevious((_, value) => value),
  "user's generators": async function* (source) {
    yield* source;
  },
})) {
  test(`1,000 chained ${kind} connect, run, ping and stop without overflowing the stack`, async t => {
    const source = Rx.manual();
    const stream = Rx.run(source, ...Array(1000).fill(operator));
    stream.ping();
    const values = Rx.toArray(stream, { limit: 2 });
    stream.ping();
    source.set(1);
    source.set(2);
    t.deepEqual(await values, [1, 2]);
    const stopped = silent();
    const iterator = Rx.run(stopped, ...Array(1000).fill(operator))[Symbol.asyncIterator]();
    iterator.next();
    await iterator.return();
    t.is(stopped.closes, 1);
  });
}
