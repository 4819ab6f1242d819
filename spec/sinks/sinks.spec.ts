import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish } from '../support/clock.js';
import { naturals, probe, silent } from '../support/probe.js';

test('toArray stops at its limit without asking for more', async t => {
  const source = probe(naturals);
  t.deepEqual(await Rx.toArray(source, { limit: 2 }), [1, 2]);
  t.deepEqual(await Rx.toArray(source, { limit: 0 }), []);
  t.like(source, { opened: 1, reads: 2, closed: 1 });
});

test(
  'toArray has no deadline unless given one',
  clocked(async (t, clock) => {
    t.deepEqual(await finish(clock, Rx.toArray(probe([1], { every: 1e9 }))), [1]);
  }),
);

test(
  'at its deadline toArray gives what it has, fills or throws',
  clocked(async (t, clock) => {
    const collect = options => finish(clock, Rx.toArray(silent(1), { limit: 3, maximumWait: 10, ...options }));
    t.deepEqual(await collect({}), [1]);
    t.deepEqual(await collect({ underThreshold: 'fill', fillValue: 0 }), [1, 0, 0]);
    await t.throwsAsync(collect({ underThreshold: 'throw' }), { instanceOf: Rx.TimeoutError });
    t.is(clock.now, 30);
  }),
);

test('toArrayOrThrow rejects only a source that falls short', async t => {
  t.deepEqual(await Rx.toArrayOrThrow([1, 2]), [1, 2]);
  t.deepEqual(await Rx.toArrayOrThrow([1, 2], { limit: 2 }), [1, 2]);
  await t.throwsAsync(Rx.toArrayOrThrow([1], { limit: 2 }), { message: /ended after 1 of 2/ });
});

test(
  'forEach and reduce await their callbacks in order',
  clocked(async (t, clock) => {
    const seen = [];
    await finish(
      clock,
      Rx.forEach([20, 5], async millis => seen.push(await delay(millis, millis))),
    );
    t.deepEqual(seen, [20, 5]);
    t.is(
      await finish(
        clock,
        Rx.reduce([20, 5], (text, millis) => delay(millis, `${text} ${millis}`), '>'),
      ),
      '> 20 5',
    );
  }),
);

test('a callback that fails rejects the sink and closes the source', async t => {
  const error = new Error('callback');
  const source = probe(naturals, { closeError: new Error('close') });
  await t.throwsAsync(
    Rx.forEach(source, () => {
      throw error;
    }),
    { is: error },
  );
  await t.throwsAsync(
    Rx.reduce(source, () => Promise.reject(error), 0),
    { is: error },
  );
  t.is(source.closed, 2);
});

test('a sink with an aborted signal rejects and opens nothing', async t => {
  const source = probe([1]);
  const reason = new Error('no');
  await t.throwsAsync(
    Rx.reduce(source, () => 0, 0, { signal: AbortSignal.abort(reason) }),
    { is: reason },
  );
  t.is(source.opened, 0);
});

test(
  'takeNextValue rejects at the end or the deadline',
  clocked(async (t, clock) => {
    t.is(await Rx.takeNextValue([undefined], 10), undefined);
    await t.throwsAsync(Rx.takeNextValue([]), { message: /takeNextValue: the source ended/ });
    await t.throwsAsync(finish(clock, Rx.takeNextValue(silent(), { secs: 1 })), { instanceOf: Rx.TimeoutError });
  }),
);

test('toGenerator closes its source on throw and on dispose', async t => {
  const source = probe(naturals);
  const generator = Rx.toGenerator(source);
  await generator.next();
  await t.throwsAsync(generator.throw(new Error('in')), { message: 'in' });
  t.deepEqual(await generator.return('value'), { value: 'value', done: true });
  {
    await using other = Rx.toGenerator(source);
    await other.next();
  }
  t.is(source.closed, 2);
});

test('sinks check their arguments at the call', t => {
  for (const call of [
    () => Rx.toArray(1),
    () => Rx.toArray([], { limit: -1 }),
    () => Rx.toArray([], { underThreshold: 'fill' }),
    () => Rx.toArrayOrThrow([], { fillValue: 1 }),
    () => Rx.forEach([]),
    () => Rx.reduce([], 0, 0),
    () => Rx.takeNextValue([], 'soon'),
    () => Rx.toGenerator(null),
  ]) {
    t.throws(call, { message: /must be/ });
  }
});
