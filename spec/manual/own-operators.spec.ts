// The statements in docs/own-operators.md that spec/kit/ and spec/compose/ do not hold.
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, settle, watch } from '../support/clock.js';
import { through } from '../support/pipelines.js';
import { probe, silent, uncaught } from '../support/probe.js';

const kinds = { 'a plain generator': body => body, 'the body of operator': Rx.operator };

for (const [kind, make] of Object.entries(kinds)) {
  test(
    `a stop does not wait for ${kind} that is in an await of its own, whose finally runs later`,
    clocked(async (t, clock) => {
      const [source, log] = [probe([1, 2]), []];
      async function* slow(input) {
        try {
          for await (const value of input) yield await delay(50, value);
          log.push('after the loop');
        } finally {
          log.push(`finally at ${clock.now}`);
        }
      }
      const reader = Rx.toGenerator(Rx.run(source, make(slow)));
      reader.next();
      await clock.tickAsync(10);
      const stopped = watch(reader.return());
      await settle();
      t.deepEqual([stopped.at, source.closed, log], [10, 1, []]);
      await clock.runAllAsync();
      t.deepEqual(log, ['finally at 50']);
    }),
  );

  test(
    `an error from the late finally of ${kind} is reported nowhere`,
    clocked(async (t, clock) => {
      let cleanedUp = false;
      async function* slow() {
        try {
          yield await delay(50);
        } finally {
          cleanedUp = true;
          await Promise.reject(new Error('late'));
        }
      }
      const errors = await uncaught(async () => {
        const leave = Rx.run([], make(slow)).onValue(() => {});
        await clock.tickAsync(10);
        leave();
        await clock.runAllAsync();
      });
      t.deepEqual([cleanedUp, errors], [true, []]);
    }),
  );

  test(`a stop throws an AbortError into ${kind} at a read, and returns from it at a yield`, async t => {
    const logOf = async reads => {
      const log = [];
      async function* logging(input) {
        try {
          for await (const value of input) yield value;
          log.push('after the loop');
        } catch (error) {
          log.push(error.name);
          throw error;
        } finally {
          log.push('finally');
        }
      }
      const reader = Rx.toGenerator(Rx.run(silent(1), make(logging)));
      for (let read = 0; read < reads; read++) reader.next();
      await settle();
      await reader.return();
      await settle();
      return log;
    };
    t.deepEqual(await logOf(1), ['finally']);
    t.deepEqual(await logOf(2), ['AbortError', 'finally']);
  });
}

test("an operator's signal aborts at a normal end too, and its inputs close from the last opened", async t => {
  const closed = [];
  function* named(name) {
    try {
      yield name;
    } finally {
      closed.push(name);
    }
  }
  const reading = Rx.operator(async function* (input, { signal, open }) {
    for (const each of [input, open(named('second')), open(named('third'))])
      await each.readEach(() => {}, { quantity: 1 });
    yield signal;
  });
  const [signal] = await through(named('first'), reading);
  t.true(signal.aborted);
  t.deepEqual(closed, ['third', 'second', 'first']);
});

test(
  "a fake clock's synchronous tick passes before an operator has started its timer, and its async tick does not",
  clocked(async (t, clock) => {
    const sessions = Rx.operator(async function* (input) {
      for await (const first of input) {
        await input.readEach(() => {}, { quiet: 10 });
        yield first;
      }
    });
    const seenAfter = async advance => {
      const [source, seen] = [Rx.manual(), []];
      const leave = source.pipe(sessions).onValue(value => seen.push(value));
      source.set('click');
      await advance();
      await settle();
      leave();
      return seen;
    };
    t.deepEqual(await seenAfter(() => clock.tick(10)), []);
    t.deepEqual(await seenAfter(() => clock.tickAsync(10)), ['click']);
    t.deepEqual(await seenAfter(() => settle().then(() => clock.tick(10))), ['click']);
  }),
);
