// The reason of a signal that pullrx aborts can reach other work. There it is an error for whoever listens, and not a
// stop. If nobody listens, it is not raised.
import { EventEmitter, once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import * as Rx from 'pullrx';
import { continuously, sleep } from 'pullrx/flow';
import { clocked, settle } from '../support/clock.js';
import { outcomeOf, silent, uncaught } from '../support/probe.js';
import { serve } from '../support/serve.js';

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
  test(`the abort reason of ${name} goes to the onError of another subscription that it fails`, async t => {
    const { request } = await abortedRequest(give);
    const names = [];
    const options = { onError: error => names.push(error.name) };
    Rx.switchMap([1], () => request).onValue(() => {}, options);
    Rx.run([1]).onValue(() => request, options);
    await settle();
    t.deepEqual(names, ['AbortError', 'AbortError']);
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

/** The signal of a call that lasts until `abort`. */
async function openCall() {
  let signal;
  const abort = Rx.switchMap([1], (_, call) => ((signal = call.signal), silent())).onValue(() => {});
  await settle();
  return { signal, abort };
}

const HOUR = 3_600_000;

/** Each waits until `signal` aborts, and then rejects in its own way. */
const waits = {
  sleep: signal => sleep(HOUR, { signal }),
  'timers/promises': signal => setTimeout(HOUR, undefined, { signal }),
  'events.once': signal => once(new EventEmitter(), 'never', { signal }),
  readFile: signal => once(signal, 'abort').then(() => readFile('package.json', { signal })),
  fetch: async (signal, t) => fetch(await serve(t, () => {}), { signal }),
  'a signal made from it': signal => setTimeout(HOUR, undefined, { signal: AbortSignal.any([signal]) }),
};

/** Each runs `work` where nobody can receive its error. */
const places = {
  'a handler': work => Rx.run([1]).onValue(work),
  'a handler that has unsubscribed': work => {
    const leave = Rx.run([1]).onValue(() => (leave(), work()));
  },
  'a subscribed stream': work => Rx.transform([1], work).onValue(() => {}),
  onDone: work => Rx.run([]).onValue(() => {}, { onDone: work }),
  onError: work => Rx.From.defer(() => Promise.reject(new Error('heard'))).onValue(() => {}, { onError: work }),
  'a handler of onDiff': work => {
    const state = Rx.From.object({ n: 0 });
    state.onDiff(work);
    state.update({ n: 1 });
  },
  continuously: work => continuously(work, 0).start(),
  'a derived last()': work => Rx.From.derived(work, { n: Rx.From.number(1) }).last(),
  'a late clean-up': work => Rx.From.observable(async () => work).onValue(() => {})(),
};

/** What is raised if `work` fails in `place`. `interrupt` is called once the work has begun. */
const raisedBy = (place, work, interrupt = () => {}) =>
  uncaught(async () => {
    const { working } = await new Promise<{ working }>(resolve =>
      place(() => {
        const working = work();
        resolve({ working });
        return working;
      }),
    );
    interrupt();
    await working.catch(() => {});
    await settle();
  });

for (const [name, place] of Object.entries(places)) {
  test(`work that a call's signal aborts is not raised from ${name}`, async t => {
    for (const [way, wait] of Object.entries(waits)) {
      const { signal, abort } = await openCall();
      t.deepEqual(await raisedBy(place, () => wait(signal, t), abort), [], way);
    }
  });

  test(`the user's own abort, and an error that only names an abort as its cause, are raised from ${name}`, async t => {
    const { signal, abort } = await openCall();
    abort();
    const usersAbort = await waits['timers/promises'](AbortSignal.abort()).catch(error => error);
    for (const error of [usersAbort, new Error('Not saved', { cause: signal.reason })])
      t.deepEqual(await raisedBy(place, () => Promise.reject(error)), [error]);
  });
}

test('a read that nobody awaits is no unhandled rejection when an abort fails it', async t => {
  const { signal, abort } = await openCall();
  const read = Rx.toGenerator(Rx.transform([1], () => waits['events.once'](signal))).next();
  abort();
  const unhandled = [];
  const note = error => unhandled.push(error);
  process.on('unhandledRejection', note);
  await settle();
  process.off('unhandledRejection', note);
  t.deepEqual(unhandled, []);
  await t.throwsAsync(read, { name: 'AbortError' });
});

test("a stop does not fail when it aborts one of Node's waits in a user's operator", async t => {
  const waitInFinally = Rx.operator(async function* (_, { signal }) {
    try {
      yield 'first';
    } finally {
      await waits['timers/promises'](signal);
    }
  });
  t.is(await Rx.takeNextValue(waitInFinally([])), 'first');

  const waitAfterRead = Rx.operator(async function* (source, { signal }) {
    try {
      yield* source;
    } finally {
      await waits['events.once'](signal);
    }
  });
  const reader = Rx.toGenerator(waitAfterRead(silent()));
  const read = reader.next();
  await settle();
  await t.notThrowsAsync(Promise.all([reader.return(), read]));
});

test(
  'work that the timeout of retrying aborts is not raised, but the failure of the last attempt is',
  clocked(async (t, clock) => {
    function attempt(_, { signal }) {
      Rx.run([1]).onValue(() => waits.sleep(signal));
      Rx.run([1]).onValue(() => waits['events.once'](signal));
      return waits.sleep(signal);
    }
    const errors = await uncaught(async () => {
      Rx.transform([1], Rx.retrying(attempt, { timeout: 10, attempts: 2 })).onValue(() => {});
      await clock.runAllAsync();
    });
    t.deepEqual(
      errors.map(error => error.name),
      ['TimeoutError'],
    );
  }),
);
