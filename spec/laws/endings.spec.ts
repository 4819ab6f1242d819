// The rules of the three endings, for every operator.
import { readFileSync } from 'node:fs';
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle } from '../support/clock.js';
import { separately } from '../support/pipelines.js';
import { leftOpen, naturals, probe } from '../support/probe.js';
import { formsOf, operatorRows } from './operator-rows.js';

const { Ops } = Rx;
const same = value => value;
const error = new Error('failed');

const effects = readFileSync('docs/reference/effects.md', 'utf8')
  .split('\n')
  .map(row => row.split('|').map(cell => cell.trim()));

/** What the table of effects says of an operator, in its column "Passes a queue". */
const passesQueue = name => effects.find(([, names]) => names?.includes(`\`${name}\``))[3] !== 'no';

/** The rows of these steps have an async callback, which the table's note covers. */
const SYNCHRONOUS = { takeWhile: [() => true], tapProcess: [same] };

/** These pass no queue on, but do deliver inside `set` to a reader who is waiting. */
const DELIVERS_AT_ONCE = ['perKey', 'joinBy'];

for (const [name, { args = () => [], gives = [1, 2, 3], ahead = 0 }] of Object.entries(operatorRows)) {
  const apply = (source, parameters = args(side => side)) => formsOf(name).direct(source, parameters);

  test(
    `${name} gives all that a pushed source had queued when that ends, however slow the reader`,
    clocked(async (t, clock) => {
      for (const end of [(source, controller) => controller.abort(), source => source.dispose()]) {
        const [source, controller, seen] = [Rx.manual(), new AbortController(), []];
        const reading = Rx.forEach(apply(Rx.takeUntil(source, controller.signal)), value =>
          delay(10, seen.push(value)),
        );
        for (const value of [1, 2, 3]) source.set(value);
        end(source, controller);
        await finish(clock, reading);
        t.deepEqual(seen, { debounce: [3], throttle: [1, 3], switchMap: seen.slice(0, -1).concat(3) }[name] ?? gives);
      }
    }),
  );

  test(
    `${name} passes on what was queued when an end comes after it, if the table of effects says so`,
    clocked(async (t, clock) => {
      const seenWith = async parameters => {
        const [source, controller, seen] = [Rx.manual(), new AbortController(), []];
        const reading = Rx.forEach(Rx.takeUntil(apply(source, parameters), controller.signal), value =>
          delay(10, seen.push(value)),
        );
        await settle();
        for (const value of [1, 2, 3]) source.set(value);
        controller.abort();
        await finish(clock, reading);
        return seen;
      };
      t.deepEqual(
        await seenWith(SYNCHRONOUS[name]),
        passesQueue(name) ? gives : gives.slice(0, DELIVERS_AT_ONCE.includes(name) ? 1 : 0),
      );
      if (SYNCHRONOUS[name]) t.deepEqual(await seenWith(), []);
    }),
  );

  test(
    `${name} delivers inside set only if the guide says so`,
    clocked(async t => {
      const [source, seen] = [Rx.manual(), []];
      const leave = apply(source, SYNCHRONOUS[name]).onValue(value => seen.push(value));
      await settle();
      for (const value of [1, 2, 3]) source.set(value);
      leave();
      const isAtOnce = DELIVERS_AT_ONCE.includes(name) || (passesQueue(name) && !name.startsWith('combineLatest'));
      t.is(seen.length, isAtOnce ? 3 : 0);
    }),
  );

  test(
    `${name} takes a stop inside a user's operator for neither an end nor an error`,
    clocked(async (t, clock) => {
      for (const [wrap, pass] of [
        [same, same],
        [Rx.operator, same],
        [same, separately],
      ]) {
        const [source, log] = [probe([1, 2, 3], { every: 10, silent: true }), []];
        const own = wrap(async function* (input) {
          try {
            yield* apply(pass(input)).pipe(
              Ops.tap(() => log.push('value')),
              Ops.catchError(() => [log.push('fallback')]),
            );
            log.push('end');
          } finally {
            log.push('finally');
          }
        });
        const leave = Rx.run(source, own).onValue(() => {});
        await clock.tickAsync(31);
        log.length = 0;
        leave();
        await clock.tickAsync(200);
        t.deepEqual([log, leftOpen(source)], [['finally'], []]);
      }
    }),
  );

  if (ahead < Infinity) {
    test(
      `${name} passes a fault in closing its source on, to a take, a sink and a subscriber`,
      clocked(async (t, clock) => {
        const stream = () => apply(probe(naturals, { closeTakes: 3, closeError: error }));
        const slowly = source =>
          source.pipe(
            Ops.tap(() => delay(50)),
            Ops.take(1),
          );
        await t.throwsAsync(finish(clock, Rx.toArray(slowly(stream()))), { is: error });
        t.is(await finish(clock, new Promise(onError => slowly(stream()).onValue(() => {}, { onError }))), error);
      }),
    );
  }

  args(side => side).forEach((parameter, place) => {
    if (typeof parameter !== 'function' || /^(annotateWithOp|tapOps|mergeSorted|catchError)$/.test(name)) return;
    test(
      `${name} handles the promise of callback ${place} that stops its own run and then rejects, and calls it no more`,
      clocked(async (t, clock) => {
        const controller = new AbortController();
        let calls = 0;
        const callback = async () => {
          calls++;
          controller.abort();
          throw error;
        };
        const stream = apply(probe(naturals, { every: 10 }), args(side => side).with(place, callback));
        await t.throwsAsync(finish(clock, Rx.toArray(stream, { signal: controller.signal })), {
          any: true,
          name: 'AbortError',
        });
        await settle();
        t.is(calls, 1);
      }),
    );
  });
}
