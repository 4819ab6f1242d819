import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, settle } from '../support/clock.js';
import { naturals, probe, silent, uncaught } from '../support/probe.js';

const { From, Ops } = Rx;

test('on a pulled source, delivery starts after the call returns', async t => {
  const seen = [];
  Rx.tap([1, 2], () => seen.push('step')).onValue(value => seen.push(value));
  t.deepEqual(seen, []);
  await settle();
  t.deepEqual(seen, ['step', 1, 'step', 2]);
});

test(
  "on a pulled source, the slowest handler's promise sets the pace",
  clocked(async (t, clock) => {
    const stream = From.array([1, 2, 3]);
    const times = [];
    stream.onValue(() => delay(10));
    stream.onValue(() => delay(4, times.push(clock.now)));
    await clock.runAllAsync();
    t.deepEqual(times, [0, 10, 20]);
  }),
);

test('a handler that is stuck holds nobody up once it has unsubscribed', async t => {
  const stream = From.array([1, 2]);
  const seen = [];
  const unsubscribe = stream.onValue(() => new Promise(() => {}));
  stream.onValue(value => seen.push(value));
  await settle();
  unsubscribe();
  t.deepEqual(seen, [1, 2]);
});

test('behind steps on a pushed source, the handler has run when set returns, even an async one', t => {
  const source = Rx.manual();
  const seen = [];
  source
    .pipe(
      Ops.transform(value => value * 2),
      values => Rx.sum(values),
    )
    .onValue(async value => seen.push(value));
  for (let count = 1; count <= 3000; count++) {
    source.set(1);
    if (seen.length !== count) t.fail(`late at ${count}`);
  }
  t.is(seen.at(-1), 6000);
});

test('a set inside a handler is queued, so all subscribers see one order', t => {
  const source = Rx.manual();
  const log = [];
  source.onValue(value => {
    if (value === 1) source.set(2);
    if (value === 2) source.dispose();
    log.push(`a${value}`);
  });
  source.onValue(value => log.push(`b${value}`));
  Rx.run(source).onValue(value => log.push(`c${value}`), { onDone: () => log.push('done') });
  source.set(1);
  t.deepEqual(log, ['a1', 'b1', 'c1', 'a2', 'b2', 'c2', 'done']);
});

test('subscribers share one run, from the first to the last', async t => {
  const source = silent();
  const stream = Rx.run(source);
  const [first, second] = [stream.onValue(() => {}), stream.onValue(() => {})];
  first();
  first();
  t.like(source, { opened: 1, closes: 0 });
  second();
  t.is(source.closes, 1);
  stream.onValue(() => {})();
  t.like(source, { opened: 2, closes: 2 });
});

test('one who joins or leaves during a value does not get that value', t => {
  const source = Rx.manual();
  const seen = [];
  source.onValue(() => {
    leave();
    source.onValue(value => seen.push(value));
  });
  const leave = source.onValue(value => seen.push(value));
  source.set(1);
  t.deepEqual(seen, []);
});

test('a handler that throws or rejects ends its own subscription only', async t => {
  const error = new Error('handler');
  const stream = From.array([1, 2]);
  const [errors, seen] = [[], []];
  const onError = caught => errors.push(caught);
  stream.onValue(
    () => {
      throw error;
    },
    { onError },
  );
  stream.onValue(() => Promise.reject(error), { onError });
  stream.onValue(value => seen.push(value));
  await settle();
  t.deepEqual(
    [errors, seen],
    [
      [error, error],
      [1, 2],
    ],
  );
});

test('an error with no onError is raised as uncaught, as is one from onDone or from closing', async t => {
  const errors = ['source', 'done', 'close'].map(message => new Error(message));
  const raised = await uncaught(async () => {
    Rx.run(Promise.reject(errors[0])).onValue(() => {});
    await settle();
    Rx.run([]).onValue(() => {}, { onDone: () => Promise.reject(errors[1]) });
    await settle();
    const leave = Rx.run(probe(naturals, { closeError: errors[2] })).onValue(() => leave());
  });
  t.deepEqual(raised, errors);
});

test('a subscription with an aborted signal is done, and opens nothing', async t => {
  const source = probe([1]);
  const reason = await new Promise(onDone =>
    Rx.run(source).onValue(() => t.fail(), { signal: AbortSignal.abort('why'), onDone })(),
  );
  t.deepEqual([reason, source.opened], ['why', 0]);
});

test('on gives values, the end with its reason, and errors as messages', async t => {
  const error = new Error('failed');
  const [disposed, failed] = [Rx.manual(), Rx.manual()];
  const messages = [];
  for (const stream of [Rx.sum(disposed), failed, Rx.run([])]) stream.on(message => messages.push(message));
  disposed.set(1);
  disposed.dispose('finished');
  failed.fail(error);
  await settle();
  t.deepEqual(messages, [
    { value: 1 },
    { signal: 'done', context: 'finished' },
    { signal: 'error', error },
    { signal: 'done' },
  ]);
});

test('onValue and on check their arguments', t => {
  t.throws(() => Rx.manual().onValue(), { message: 'onValue: handler must be a function, got undefined' });
  t.throws(() => Rx.manual().on('data'), { message: 'on: handler must be a function, got "data"' });
  t.throws(() => Rx.manual().onValue(() => {}, { onComplete() {} }), {
    message: /onError or onDone or signal, got "onComplete"/,
  });
});
