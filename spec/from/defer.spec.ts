import { createReadStream } from 'node:fs';
import test from 'ava';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/web';
import { stops } from '../laws/stops.js';
import { deferred, openBody } from '../support/bodies.js';
import { settle, watch } from '../support/clock.js';
import { outcomeOf, probe, uncaught } from '../support/probe.js';

const { defer } = Rx.From;

test('each run opens a source of its own, from a result or a promise', async t => {
  let opened = 0;
  for (const open of [() => [++opened], async () => [++opened], async () => ++opened]) {
    const [stream, before] = [defer(open), opened];
    t.deepEqual([await Rx.toArray(stream), await Rx.toArray(stream)], [[before + 1], [before + 2]]);
  }
});

test('the signal aborts at an end and at an error, and not before', async t => {
  const error = new Error('failed');
  for (const options of [{}, { error }]) {
    let given;
    const stream = defer(opening => ((given = { ...opening }.signal), probe([1, 2], options)));
    const outcome = await outcomeOf(Rx.transform(stream, () => given.aborted));
    t.deepEqual([outcome, given.aborted], [{ values: [false, false], ...options }, true]);
  }
});

test('an open that throws, rejects or returns no source fails the run', async t => {
  const error = new Error('refused');
  const throwing = () => {
    throw error;
  };
  for (const open of [throwing, async () => throwing()]) await t.throwsAsync(Rx.toArray(defer(open)), { is: error });
  await t.throwsAsync(Rx.toArray(defer(() => {})), {
    message: /^From\.defer: open's result must be an iterable.*got undefined/,
  });
});

test('a stop aborts an open that is under way, and its rejection is no fault', async t => {
  for (const [way, start] of Object.entries(stops)) {
    let aborted = false;
    const connect = ({ signal }) =>
      new Promise((_, reject) => signal.addEventListener('abort', () => reject(new Error(String((aborted = true))))));
    const errors = await uncaught(async () => {
      const stopped = watch(start(defer(connect), [], new AbortController())());
      await settle();
      t.like(stopped, { settled: true, error: undefined }, way);
    });
    t.deepEqual([aborted, errors], [true, []], way);
  }
});

test('a body that comes after the stop is cancelled, even inside a pipeline', async t => {
  for (const wrap of [stream => stream, stream => Rx.skip(lines(new Response(stream)), 1)]) {
    const [body, opening] = [openBody(), deferred()];
    defer(() => opening.promise).onValue(() => {})();
    opening.resolve(wrap(body.stream));
    await settle();
    t.true(body.cancelled);
  }
});

test('a source that fails because of the abort does not fail the stop', async t => {
  async function* request({ signal }) {
    try {
      yield 1;
      yield 2;
    } finally {
      signal.throwIfAborted();
    }
  }
  const body = ({ signal }) => {
    const { stream, send, fail } = openBody();
    send([1]);
    signal.addEventListener('abort', () => fail(new Error('an error of its own')));
    return Rx.flatten(stream);
  };
  for (const open of [request, body]) t.is(await Rx.takeNextValue(defer(open)), 1);
  const errors = await uncaught(async () => {
    const file = defer(({ signal }) => createReadStream('package-lock.json', { signal, highWaterMark: 1 }));
    t.is(String(await Rx.takeNextValue(file)), '{');
  });
  t.deepEqual(errors, []);
});

test('what a pushed source has queued still comes after dispose', async t => {
  const source = Rx.manual();
  const stream = defer(() => source);
  const reader = stream[Symbol.asyncIterator]();
  const first = reader.next();
  await settle();
  for (const value of [1, 2, 3]) source.set(value);
  stream.dispose();
  t.deepEqual([(await first).value, ...(await Rx.toArray(reader))], [1, 2, 3]);
});
