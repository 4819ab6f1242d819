import { Readable } from 'node:stream';
import test from 'ava';
import * as Rx from 'pullrx';
import { BehaviorSubject, of, throwError } from 'rxjs';
import { clocked, delay, finish } from '../support/clock.js';
import { naturals, outcomeOf, probe } from '../support/probe.js';

const { From } = Rx;

async function* asyncPair() {
  yield* [1, 2];
}
const bare = iterator => ({ next: () => iterator.next() });
const webStream = () => ReadableStream.from([1, 2]);

for (const [kind, make] of Object.entries({
  'an array of promises': () => [Promise.resolve(1), { then: resolve => resolve(2) }],
  'a set': () => new Set([1, 2]),
  'a sync iterator': () => [1, 2].values(),
  'a bare sync iterator': () => bare([1, 2].values()),
  'an async generator': asyncPair,
  'a bare async iterator': () => bare(asyncPair()),
  'a wrapped stream': () => Rx.wrap([1, 2]),
  'a Node stream': () => Readable.from([1, 2]),
  'a Web stream': webStream,
  'a Web stream that cannot be iterated': () => ({ getReader: () => webStream().getReader() }),
  'an observable': () => of(1, 2),
})) {
  test(`${kind} is a source for every kind of input`, async t => {
    t.deepEqual(await Rx.toArray(make()), [1, 2]);
    t.deepEqual(await Rx.toArray(Rx.sum(make())), [1, 3]);
    t.deepEqual(await Rx.toArray(Rx.merge([make()])), [1, 2]);
    t.deepEqual(await Rx.toArray(Rx.flatMap([0], make)), [1, 2]);
  });
}

test('a promise is its value, and a string is its characters', async t => {
  t.deepEqual(await Rx.toArray(Promise.resolve([1])), [[1]]);
  t.deepEqual(await Rx.toArray('a😀'), ['a', '😀']);
});

test(
  'a promise that rejects before its turn is not an unhandled rejection',
  clocked(async (t, clock) => {
    const error = new Error('early');
    const stream = Rx.concat([probe([1], { every: 10 }), Promise.reject(error)]);
    t.deepEqual(await finish(clock, outcomeOf(stream)), { values: [1], error });
  }),
);

test('a function is called on each ping', t => {
  const stream = Rx.transform(
    () => 2,
    value => value * 2,
  );
  const seen = [];
  stream.onValue(value => seen.push(value));
  stream.ping();
  t.deepEqual(seen, [4]);
});

test('a store in the style of Svelte is called with a function, and unsubscribed', async t => {
  let subscribers = 0;
  const store = {
    subscribe(run, invalidate) {
      t.is(invalidate, undefined);
      run('now');
      subscribers++;
      return () => subscribers--;
    },
  };
  t.is(await Rx.takeNextValue(store), 'now');
  t.is(subscribers, 0);
});

test('a subject is a source although it has next, and an observable can fail', async t => {
  t.is(await Rx.takeNextValue(new BehaviorSubject(5)), 5);
  await t.throwsAsync(Rx.toArray(throwError(() => new Error('rx'))), { message: 'rx' });
});

test('a source that cannot be opened is an error of that run only', async t => {
  const locked = webStream();
  const reader = locked.getReader();
  await t.throwsAsync(Rx.toArray(locked), { message: /locked/ });
  reader.releaseLock();
  t.deepEqual(await Rx.toArray(locked), [1, 2]);
});

test(
  'readers of one iterator each get every value, at the pace of the slowest',
  clocked(async (t, clock) => {
    const source = probe([1, 2, 3, 4]);
    const iterator = source[Symbol.asyncIterator]();
    const [fast, slow] = [[], []];
    const both = Promise.all([
      Rx.forEach(From.iterator(iterator), value => fast.push([value, clock.now])),
      Rx.forEach(Rx.timeout(iterator, 99), value => delay(10, slow.push(value))),
    ]);
    await finish(clock, both);
    t.deepEqual(slow, [1, 2, 3, 4]);
    t.deepEqual(fast, [
      [1, 0],
      [2, 0],
      [3, 10],
      [4, 20],
    ]);
  }),
);

test('an iterator is closed when its last reader leaves, and is then over', async t => {
  const source = probe(naturals);
  const stream = From.iterator(source[Symbol.asyncIterator]());
  t.deepEqual(await Promise.all([Rx.toArray(stream, { limit: 1 }), Rx.toArray(stream, { limit: 3 })]), [
    [1],
    [1, 2, 3],
  ]);
  t.deepEqual(await Rx.toArray(stream), []);
  t.is(source.closes, 1);
});
