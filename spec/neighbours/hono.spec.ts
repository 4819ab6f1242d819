import { once } from 'node:events';
import { get } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import test from 'ava';
import { Hono } from 'hono';
import { cors } from 'hono/cors';
import * as Rx from 'pullrx';
import { serverEvents, toReadableStream, toServerEvents } from 'pullrx/web';
import { deferred } from '../support/bodies.js';
import { settle } from '../support/clock.js';
import { leftOpen, naturals, outcomeOf, probe, silent } from '../support/probe.js';
import { serve } from '../support/serve.js';

const headers = { 'content-type': 'text/event-stream' };
const dataOf = input => Rx.transform(serverEvents(input), event => event.data);

/** Once middleware has touched a response, Hono's adapter sends it by another route, which reads a little ahead. */
const apps = {
  'Hono alone': () => new Hono(),
  'Hono with middleware': () => new Hono().use(cors()),
};

/** Serves `source` as events. `started` and `stopped` follow its run, and `outgoing` gives Node's own response. */
async function serveEvents(t, app, source, beforeReply = undefined) {
  const [started, stopped, outgoing] = [deferred(), deferred(), deferred()];
  const watched = Rx.From.defer(({ signal }) => {
    started.resolve();
    signal.addEventListener('abort', stopped.resolve);
    return source;
  });
  app.get('/', async context => {
    outgoing.resolve(context.env.outgoing);
    await beforeReply?.(context.env.outgoing);
    return new Response(toReadableStream(toServerEvents(watched)), { headers });
  });
  const url = await serve(t, getRequestListener(app.fetch));
  return { url, started: started.promise, stopped: stopped.promise, outgoing: outgoing.promise };
}

/** Waits until the event loop has turned many times with no read of the probe. */
async function untilAtRest(source) {
  let quietTurns = 0;
  while (quietTurns < 200) {
    const before = source.reads;
    await settle();
    quietTurns = source.reads === before ? quietTurns + 1 : 0;
  }
}

/** Gives a promise of the first error that Hono logs, and keeps its log out of the output. */
function loggedError(t) {
  const [logged, original] = [deferred(), console.error];
  console.error = logged.resolve;
  t.teardown(() => void (console.error = original));
  return logged.promise;
}

for (const [name, createApp] of Object.entries(apps)) {
  test(`${name}: each value arrives as it is produced, and the reply ends with the source`, async t => {
    const source = Rx.manual();
    const { url, started } = await serveEvents(t, createApp(), source);
    const received = dataOf(fetch(url))[Symbol.asyncIterator]();
    let next = received.next();
    await started;
    for (const value of ['one', 'two\nlines', '😀']) {
      source.set(value);
      t.is((await next).value, value);
      next = received.next();
    }
    source.dispose();
    t.true((await next).done);
  });

  test(`${name}: a client that leaves stops a busy source`, async t => {
    const source = probe(naturals);
    const { url, stopped } = await serveEvents(t, createApp(), Rx.transform(source, String));
    t.deepEqual(await Rx.toArray(dataOf(fetch(url)), { limit: 2 }), ['1', '2']);
    await stopped;
    t.deepEqual([source.closes, leftOpen(source)], [1, []]);
  });

  test(`${name}: a client that leaves stops a source that has gone silent`, async t => {
    const source = silent('first');
    const { url, stopped } = await serveEvents(t, createApp(), source);
    t.is(await Rx.takeNextValue(dataOf(fetch(url))), 'first');
    await stopped;
    t.deepEqual([source.closes, leftOpen(source)], [1, []]);
  });

  test(`${name}: the headers come before the first value, and a client that leaves then stops the source`, async t => {
    const source = silent();
    const { url, started, stopped } = await serveEvents(t, createApp(), source);
    const response = await fetch(url);
    await started;
    await response.body.cancel();
    await stopped;
    t.deepEqual([source.closes, leftOpen(source)], [1, []]);
  });

  test(`${name}: a client that leaves before the handler has returned leaves no run open`, async t => {
    const source = silent();
    const { url, outgoing } = await serveEvents(t, createApp(), source, reply => once(reply, 'close'));
    const request = get(url);
    const closed = once(await outgoing, 'close');
    await Promise.all([once(request.destroy(), 'error'), closed]);
    await untilAtRest(source);
    t.deepEqual(leftOpen(source), []);
  });

  test(`${name}: a stalled client holds the source back, until it reads again`, async t => {
    const count = 1000;
    // In all, this is far more than the buffers of a connection hold.
    const source = probe(Array(count).fill('x'.repeat(100_000)));
    const { url, outgoing } = await serveEvents(t, createApp(), source);
    const [response] = await once(get(url), 'response');
    await untilAtRest(source);
    t.true((await outgoing).writableNeedDrain);
    t.true(source.reads < count / 2, `${source.reads} values were read`);
    t.is(await Rx.reduce(serverEvents(response), total => total + 1, 0), count);
  });

  test(`${name}: a source's error is logged, and cuts the reply short`, async t => {
    const [failure, error, logged] = [deferred(), new Error('broken'), loggedError(t)];
    const { url } = await serveEvents(t, createApp(), Rx.concat([['first'], failure.promise]));
    const received = dataOf(fetch(url))[Symbol.asyncIterator]();
    t.is((await received.next()).value, 'first');
    failure.reject(error);
    await t.throwsAsync(received.next(), { message: 'terminated' });
    t.is(await logged, error);
  });

  test(`${name}: a source that fails at once, after a few values or none, is a failure for the client`, async t => {
    for (const values of [[], ['a'], ['a', 'b'], ['a', 'b', 'c', 'd']]) {
      const [error, logged] = [new Error('broken'), loggedError(t)];
      const { url } = await serveEvents(t, createApp(), probe(values, { error }));
      const outcome = await outcomeOf(dataOf(fetch(url)));
      t.truthy(outcome.error);
      t.is(await logged, error);
    }
  });
}
