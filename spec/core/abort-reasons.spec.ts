// A cached promise can carry the reason of one call's signal into another call. There it is an error, not a stop.
import test from 'ava';
import * as Rx from 'pullrx';
import { settle } from '../support/clock.js';
import { outcomeOf, silent, uncaught } from '../support/probe.js';

const { Ops } = Rx;
const untilAborted = signal =>
  new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));

/** Each starts a run that passes one of pullrx's signals to `keep`. */
const givers = {
  'a call': keep => Rx.switchMap([1], (_, { signal }) => keep(signal)),
  "a user's operator": keep =>
    Rx.operator(async function* (_, { signal }) {
      yield keep(signal);
    })([]),
};

async function abortedRequest(give) {
  let request;
  const leave = give(signal => (request = untilAborted(signal))).onValue(() => {});
  await settle();
  leave();
  await settle();
  return { request };
}

for (const [name, give] of Object.entries(givers)) {
  test(`the abort reason of ${name} is raised when it fails another subscription`, async t => {
    const { request } = await abortedRequest(give);
    const errors = await uncaught(async () => {
      Rx.switchMap([1], () => request).onValue(() => {});
      Rx.run([1]).onValue(() => request);
      await settle();
    });
    t.deepEqual(
      errors.map(error => error.name),
      ['AbortError', 'AbortError'],
    );
  });

  test(`the abort reason of ${name} lets values in hand out, and can be caught`, async t => {
    const { request } = await abortedRequest(give);
    const failing = Rx.flatMap([[1], request], inner => inner);
    const stream = failing.pipe(
      Ops.chunk({ quantity: 9 }),
      Ops.catchError(error => [error.name]),
    );
    t.deepEqual(await outcomeOf(stream), { values: [[1], 'AbortError'] });
  });
}

test('a handler that rejects because its own subscription was aborted raises nothing', async t => {
  const listen = (_, { signal }) => {
    Rx.run([1]).onValue(() => untilAborted(signal), { signal });
    return silent();
  };
  const errors = await uncaught(async () => {
    const leave = Rx.switchMap([1], listen).onValue(() => {});
    await settle();
    leave();
  });
  t.deepEqual(errors, []);
});
