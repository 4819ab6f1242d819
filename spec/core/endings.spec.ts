import { AsyncLocalStorage } from 'node:async_hooks';
import test from 'ava';
import * as Rx from 'pullrx';
import { formsOf, operatorRows } from '../laws/operator-rows.js';
import { starts } from '../laws/stops.js';
import { clocked, delay, finish, settle, watch } from '../support/clock.js';
import { isCollected } from '../support/memory.js';
import { separately } from '../support/pipelines.js';
import { naturals, probe, silent } from '../support/probe.js';

const { Ops } = Rx;
const error = new Error('failed');

test('take lets go of its input at its last value, so that a busy reader holds no other up', async t => {
  const [short, long] = Rx.split([1, 2, 3, 4]);
  const reader = Rx.toGenerator(Rx.take(short, 1));
  await reader.next();
  t.deepEqual(await Rx.toArray(long), [1, 2, 3, 4]);
  await reader.return();
});

test('an abort after the last value of take is still an abort', async t => {
  const controller = new AbortController();
  await t.throwsAsync(
    Rx.forEach(Rx.take(naturals, 1), () => controller.abort(error), { signal: controller.signal }),
    { is: error },
  );
  const other = new AbortController();
  const reader = Rx.take(naturals, 1)[Symbol.asyncIterator](other.signal);
  await reader.next();
  other.abort(error);
  await t.throwsAsync(reader.next(), { is: error });
});

test(
  'an input that fails while its own source is closing still fails a merge',
  clocked(async (t, clock) => {
    await t.throwsAsync(finish(clock, Rx.toArray(Rx.merge([Rx.timeout(silent(), 5), silent()]))), {
      name: 'TimeoutError',
    });
  }),
);

test(
  'onError and await using wait for the source to close, and get its fault',
  clocked(async (t, clock) => {
    const failing = Rx.transform(probe(naturals, { closeTakes: 9 }), () => Promise.reject(error));
    const heard = watch(starts.onValue(failing));
    await clock.runAllAsync();
    t.like(heard, { error, at: 9 });
    const stream = Rx.run(probe(naturals, { closeTakes: 9, closeError: error }));
    const reader = Rx.toGenerator(stream);
    await reader.next();
    await t.throwsAsync(finish(clock, stream[Symbol.asyncDispose]()), { is: error });
  }),
);

test("a stop is no error inside a user's operator: nothing flushes, and no fallback starts", async t => {
  const log = [];
  const composed = source =>
    separately(
      source.pipe(
        Ops.chunk({ quantity: 9 }),
        Ops.tap(values => log.push(values)),
        Ops.catchError(() => [log.push('fallback')]),
      ),
    );
  const reader = Rx.toGenerator(Rx.run(silent(1), composed));
  reader.next();
  await settle();
  await reader.return();
  await settle();
  t.deepEqual(log, []);
});

test(
  'pushed values keep the order of their sets across inputs, behind a busy reader too',
  clocked(async (t, clock) => {
    const [a, b, seen] = [Rx.manual(), Rx.manual(), []];
    const reading = Rx.forEach(
      Rx.merge([Rx.filter(a, value => value !== 0), Rx.merge([b])]),
      value => (seen.push(value), delay(1)),
    );
    await settle();
    [
      [a, 1],
      [a, 2],
      [a, 0],
      [b, 3],
      [a, 4],
      [b, 5],
      [b, 6],
      [a, 7],
    ].forEach(([source, value]) => source.set(value));
    for (const source of [a, b]) source.dispose();
    await finish(clock, reading);
    t.deepEqual(seen, [1, 2, 3, 4, 5, 6, 7]);
  }),
);

test('a promise that never settles holds none of the runs that waited for it', async t => {
  const never = new Promise(() => {});
  for (const operator of [Ops.takeUntil(never), Ops.merge([never]), Ops.concat([never]), Ops.tap(() => never)]) {
    const reference = await (async () => {
      const seen = [];
      const unsubscribe = Rx.run([1], operator).onValue(value => seen.push(value));
      await settle();
      unsubscribe();
      return new WeakRef(seen);
    })();
    t.true(await isCollected(reference));
  }
});

test('a stack overflow in a callback does no harm to later runs', async t => {
  const overflow = () => overflow() + 1;
  for (let count = 0; count < 70; count++)
    await t.throwsAsync(Rx.toArray(Rx.merge([Rx.transform([1], overflow)])), { name: 'RangeError' });
  const [source, seen] = [Rx.From.number(0), []];
  Rx.computeWithPrevious(source, Math.max).onValue(value => seen.push(value));
  source.set(1);
  t.deepEqual(seen, [1]);
});

test('methods work when they are taken off their stream, and can be replaced', t => {
  const [stream, seen] = [Rx.manual(), []];
  const { onValue, set, dispose, isDisposed } = stream;
  onValue(value => seen.push(value));
  set(1);
  dispose();
  t.deepEqual([seen, isDisposed()], [[1], true]);
  t.is(Object.assign(Rx.manual(), { ping: () => 'own' }).ping(), 'own');
});

const storage = new AsyncLocalStorage();

for (const [name, { args = () => [] }] of Object.entries(operatorRows)) {
  test(
    `callbacks around ${name} run in their reader's async context, whoever sets the value`,
    clocked(async (t, clock) => {
      for (const start of [starts.sink, starts.loop]) {
        const [source, contexts] = [Rx.manual(), new Set()];
        const note = Ops.tap(() => void contexts.add(storage.getStore()));
        const input = name === 'valueToPing' ? source : source.pipe(note);
        const stream = formsOf(name)
          .direct(
            input,
            args(side => side),
          )
          .pipe(note);
        const reading = storage.run('reader', start, stream);
        for (const value of [1, 2, 3]) {
          storage.run('setter', () => source.set(value));
          await clock.tickAsync(10);
        }
        storage.run('setter', () => source.dispose());
        await finish(clock, reading);
        t.deepEqual([...contexts], ['reader']);
      }
    }),
  );
}

test("each reader of a shared run has its own context, and a handler that set calls has the setter's", async t => {
  const shared = Rx.share(probe([1, 2]));
  const read = name => storage.run(name, () => Rx.toArray(Rx.transform(shared, () => storage.getStore())));
  t.deepEqual(await Promise.all([read('a'), read('b')]), [
    ['a', 'a'],
    ['b', 'b'],
  ]);
  const [source, seen] = [Rx.manual(), []];
  storage.run('subscriber', () => source.onValue(() => seen.push(storage.getStore())));
  storage.run('setter', () => source.set(1));
  t.deepEqual(seen, ['setter']);
});
