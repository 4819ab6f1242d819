// A source can take for ever to close, as one branch of a tee does. Deadlines and signals must hold all the same.
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, watch } from '../support/clock.js';
import { naturals, probe } from '../support/probe.js';

const error = new Error('failed');
const never = () => new Promise(() => {});
const teeBranch = () => new ReadableStream({ pull: controller => controller.enqueue(1) }).tee()[0];

function abortAt(millis) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(error), millis);
  return controller.signal;
}

/** Each gives up after 100 ms, and settles when it has. */
const limits = {
  'the deadline of a sink': stream => Rx.toArray(stream, { maximumWait: 100 }),
  'the signal of a sink': stream => Rx.toArray(stream, { signal: abortAt(100) }),
  'the signal of an iterator': stream =>
    Rx.toArray({ [Symbol.asyncIterator]: () => stream[Symbol.asyncIterator](abortAt(100)) }),
  'the signal of a subscription': stream =>
    new Promise(onDone => stream.onValue(() => {}, { signal: abortAt(100), onDone })),
  timeout: stream => Rx.toArray(Rx.timeout(stream, 100)),
};

for (const [name, limit] of Object.entries(limits)) {
  const settlesAt = async (clock, stream) => {
    const result = watch(limit(stream));
    await clock.runAllAsync();
    return result.at;
  };

  test(
    `${name} holds at once for a run that is closing already`,
    clocked(async (t, clock) => t.is(await settlesAt(clock, Rx.take(teeBranch(), 1)), 100)),
  );

  test(
    `${name} waits 200 ms at most for a close that it starts`,
    clocked(async (t, clock) => t.is(await settlesAt(clock, Rx.tap(teeBranch(), never)), 300)),
  );

  test(
    `${name} still waits for a quick close`,
    clocked(async (t, clock) => t.is(await settlesAt(clock, Rx.tap(probe(naturals, { closeTakes: 9 }), never)), 109)),
  );
}

test(
  'a run that has failed and cannot close rejects with its error at the deadline',
  clocked(async (t, clock) => {
    const failing = Rx.tap(teeBranch(), () => Promise.reject(error));
    const result = watch(Rx.toArray(failing, { maximumWait: 100 }));
    await clock.runAllAsync();
    t.like(result, { error, at: 100 });
  }),
);

test(
  'a signal ends the wait for a close that the reader started itself',
  clocked(async (t, clock) => {
    const thrown = new Error('from the callback');
    const sink = watch(Rx.forEach(teeBranch(), () => Promise.reject(thrown), { signal: abortAt(100) }));
    const iterator = Rx.run(teeBranch())[Symbol.asyncIterator](abortAt(100));
    await iterator.next();
    const left = watch(iterator.return());
    await clock.runAllAsync();
    t.like([sink, left], [{ error: thrown, at: 100 }, { at: 100 }]);
  }),
);

test(
  'an end waits for its source to close, however long that takes',
  clocked(async (t, clock) => {
    const source = Rx.takeUntil(probe(naturals, { closeTakes: 5000 }), abortAt(100));
    const result = watch(Rx.forEach(source, () => delay(150)));
    await clock.runAllAsync();
    t.like(result, { error: undefined, at: 5100 });
  }),
);
