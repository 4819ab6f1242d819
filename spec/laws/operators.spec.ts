import { getEventListeners } from 'node:events';
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, finish, settle, watch } from '../support/clock.js';
import { isCollected } from '../support/memory.js';
import { leftOpen, naturals, outcomeOf, probe } from '../support/probe.js';
import { formsOf, operatorRows } from './operator-rows.js';
import { expectRefusal, OPAQUE, starts, stops } from './stops.js';

const SINKS = ['toArray', 'toArrayOrThrow', 'forEach', 'reduce', 'takeNextValue', 'toGenerator'];
const OTHERS = ['BufferOverflowError', 'TimeoutError', 'Stream', 'From', 'Ops', 'run', 'writable', 'wrap', 'retrying'];
const GUARDS = ['isReactive', 'isWritable', 'hasLast', 'messageHasValue', 'messageIsSignal', 'messageIsDoneSignal'];
const SOURCES = ['manual', 'borrow'];

/** These look into their values, or give out something else in their place. */
const NOT_OPAQUE = [
  'field',
  'sum',
  'average',
  'min',
  'max',
  'tally',
  'count',
  'interpolate',
  'elapsed',
  'valueToPing',
  'windowBy',
];

/** These always have a read pending, so they have no bound on reading ahead, and their source is never idle. */
const READ_EVERYTHING = ['debounce', 'throttle'];

test('every operator has a row, and all three forms', t => {
  const names = Object.keys(operatorRows).sort();
  const direct = Object.keys(Rx).filter(
    name => ![...SINKS, ...OTHERS, ...SOURCES, ...GUARDS, 'operator'].includes(name),
  );
  t.deepEqual(direct.sort(), names);
  t.deepEqual(Object.keys(Rx.Ops).sort(), names);
  const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(Rx.wrap([])));
  t.deepEqual(methods.sort(), [...names, ...SINKS, 'constructor'].sort());
});

for (const [name, row] of Object.entries(operatorRows)) {
  const { args = () => [], gives = [1, 2, 3], needs = 1, ahead = 0, opaque, bad = [] } = row;
  const forms = formsOf(name);

  /** The operator over `source`, and the probes of all its inputs. */
  function build(source, form = forms.direct) {
    const probes = 'opened' in source ? [source] : [];
    const side = input => {
      if (input instanceof Rx.Stream)
        input = probe({
          *[Symbol.iterator]() {
            for (const n of naturals) yield n - 1;
          },
        });
      if (Array.isArray(input)) input = probe(input);
      probes.push(input);
      return input;
    };
    return { stream: form(source, args(side)), probes, faults: () => probes.flatMap(leftOpen) };
  }

  test(
    `${name} gives the same values in each form, and closes at the end`,
    clocked(async (t, clock) => {
      for (const form of Object.values(forms)) {
        const { stream, faults } = build(probe([1, 2, 3], { every: 10 }), form);
        t.deepEqual(await finish(clock, Rx.toArray(stream)), gives);
        t.deepEqual(faults(), []);
      }
    }),
  );

  test(
    `${name} is lazy`,
    clocked(async t => {
      for (const form of Object.values(forms)) {
        const { stream, probes } = build(probe([1]), form);
        stream[Symbol.asyncIterator]();
        await settle();
        t.deepEqual(
          probes.filter(input => input.opened),
          [],
        );
      }
    }),
  );

  test(
    `${name} is connected at once`,
    clocked(async (t, clock) => {
      for (const start of Object.values(starts)) {
        const source = Rx.manual();
        const values = start(build(source).stream);
        for (const value of [1, 2, 3]) {
          source.set(value);
          await clock.tickAsync(10);
        }
        source.dispose();
        t.deepEqual(await finish(clock, values), gives);
      }
    }),
  );

  if (!READ_EVERYTHING.includes(name)) {
    test(
      `${name} reads at most ${ahead} ahead`,
      clocked(async (t, clock) => {
        const source = probe(naturals, { every: 10 });
        const iterator = build(source).stream[Symbol.asyncIterator]();
        const first = watch(iterator.next());
        await clock.tickAsync(500);
        t.true(first.settled);
        t.is(source.reads, needs + ahead);
        await iterator.return();
      }),
    );
  }

  test(
    `${name} stops at once and leaves nothing, however it is stopped`,
    clocked(async (t, clock) => {
      for (const [way, start] of Object.entries(stops)) {
        for (const [values, wait] of [
          [[], 0],
          [[], 50],
          [[1, 2, 3], 32],
          [[1, 2, 3], 50],
          [naturals, 55],
        ]) {
          const { stream, probes, faults } = build(probe(values, { every: 10, silent: true }));
          const controller = new AbortController();
          const seen = [];
          const stop = start(stream, seen, controller);
          if (wait) await clock.tickAsync(wait);
          const [before, reads] = [seen.length, probes.map(input => input.reads)];
          const stopped = watch(stop());
          await settle();
          const label = `${way} at ${wait} ms`;
          t.like(stopped, { settled: true, error: undefined }, label);
          t.deepEqual(faults(), [], label);
          t.is(clock.countTimers(), 0, label);
          t.deepEqual(getEventListeners(controller.signal, 'abort'), [], label);
          t.is(seen.length, before, `a stop is not an end: ${label}`);
          t.deepEqual(
            probes.map(input => input.reads),
            reads,
            label,
          );
        }
      }
    }),
  );

  if (!READ_EVERYTHING.includes(name)) {
    test(
      `${name} waits for an idle source to close, and passes on its fault`,
      clocked(async (t, clock) => {
        const closeError = new Error('close');
        const source = probe(naturals, { every: 10, closeTakes: 7, closeError });
        const iterator = build(source).stream[Symbol.asyncIterator]();
        iterator.next();
        await clock.tickAsync(100);
        const left = watch(iterator.return());
        await clock.tickAsync(20);
        t.deepEqual(left, { settled: true, error: closeError, at: 107 });
      }),
    );
  }

  test(
    `${name} delivers an error once, after the values`,
    clocked(async (t, clock) => {
      const error = new Error('source');
      const { stream, faults } = build(probe([1, 2, 3], { every: 10, error }));
      const iterator = stream[Symbol.asyncIterator]();
      const outcome = await finish(clock, outcomeOf(iterator));
      t.deepEqual(outcome.values, gives);
      t.is(outcome.error, error);
      t.true((await iterator.next()).done);
      t.deepEqual(faults(), []);
    }),
  );

  if (!NOT_OPAQUE.includes(name)) {
    test(
      `${name} treats values as opaque`,
      clocked(async (t, clock) => {
        const { stream } = build(probe([...OPAQUE, Promise.resolve('awaited')], { every: 10 }));
        const frozen = stream.pipe(Rx.Ops.tap(Object.freeze));
        t.deepEqual(opaque(await finish(clock, Rx.toArray(frozen))), [...OPAQUE, 'awaited']);
      }),
    );
  }

  test(`${name} lets timers run on an endless source`, async t => {
    const controller = new AbortController();
    const endless = {
      *[Symbol.iterator]() {
        // A bound, so that starving the event loop fails the test rather than hanging it.
        for (let value = 0; value < 3e7; value++) yield value;
        throw new Error('starved');
      },
    };
    setTimeout(() => controller.abort(), 0);
    const reading = Rx.forEach(build(endless).stream, () => {}, { signal: controller.signal });
    await t.throwsAsync(reading, { any: true, name: 'AbortError' });
  });

  test(
    `${name} passes a ping upstream`,
    clocked(async (t, clock) => {
      let calls = 0;
      const stream = build(Rx.From.func(() => ++calls)).stream;
      const unsubscribe = stream.onValue(() => {});
      stream.ping();
      await clock.tickAsync(1);
      unsubscribe();
      t.is(calls, ['interpolate', 'computeWithPrevious', 'valueToPing'].includes(name) ? 0 : 1);
    }),
  );

  test(`${name} lets go of a finished run, though its stream, its source and its signal live on`, async t => {
    const kept = [];
    for (const [way, start] of Object.entries({ ...stops, end: stops.dispose })) {
      const [source, controller] = [Rx.manual(), new AbortController()];
      const { stream } = build(source);
      kept.push(source, stream, controller);
      const reader = await (async () => {
        const seen = [];
        const stop = start(stream, seen, controller);
        await settle();
        if (way === 'end') source.dispose();
        await stop();
        return new WeakRef(seen);
      })();
      t.true(await isCollected(reader), way);
    }
    for (const held of kept) held.dispose?.();
  });

  test(`${name} checks its arguments at the call`, t => {
    expectRefusal(t, name, () =>
      forms.direct(
        42,
        args(input => input),
      ),
    );
    for (const parameters of bad) {
      expectRefusal(t, name, () => Rx.Ops[name](...parameters));
      expectRefusal(t, name, () => Rx.wrap([])[name](...parameters));
      if (!row.inputs) expectRefusal(t, name, () => Rx[name]([], ...parameters));
    }
  });
}
