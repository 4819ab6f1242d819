import { execFileSync } from 'node:child_process';
import test from 'ava';
import * as Rx from 'pullrx';
import { stops } from '../laws/stops.js';
import { clocked, finish, settle } from '../support/clock.js';
import { leftOpen, naturals, outcomeOf, probe, silent, uncaught } from '../support/probe.js';

const linger = 100;
const first = (stream, limit) => Rx.toArray(stream, { limit });

test(
  'the run is kept for that long after the last reader, however it leaves, and reads nothing meanwhile',
  clocked(async (t, clock) => {
    for (const [way, start] of Object.entries(stops)) {
      const source = probe(naturals, { every: 10 });
      const shared = Rx.share(source, { linger });
      const stop = start(Rx.run(shared), [], new AbortController());
      await clock.tickAsync(25);
      await stop();
      await clock.tickAsync(linger - 1);
      t.deepEqual([source.reads, source.closes], [3, 0], way);
      await clock.tickAsync(1);
      t.deepEqual([source.closes, leftOpen(source)], [1, []], way);
    }
  }),
);

test(
  'a reader who comes back goes on where the last one left, and one who comes too late starts again',
  clocked(async (t, clock) => {
    const source = probe(naturals);
    const shared = Rx.share(source, { linger });
    for (const expected of [1, 2, 3]) {
      t.deepEqual(await first(shared, 1), [expected]);
      await clock.tickAsync(linger - 1);
    }
    await clock.tickAsync(1);
    t.deepEqual([await first(shared, 1), source.opened], [[1], 2]);
    shared.dispose();
  }),
);

test(
  'a value that was on its way, or was pushed meanwhile, reaches all who come back in one tick',
  clocked(async (t, clock) => {
    const source = Rx.manual();
    const slow = Rx.transform(source, value => (value === 1 ? new Promise(ok => setTimeout(ok, 5, value)) : value));
    const shared = Rx.share(slow, { linger });
    const unsubscribe = shared.onValue(() => t.fail());
    source.set(1);
    await settle();
    unsubscribe();
    source.set(2);
    await clock.tickAsync(10);
    const [early, late] = [[], []];
    shared.onValue(value => early.push(value));
    source.set(3);
    Rx.skip(shared, 0).onValue(value => late.push(value));
    await settle();
    t.deepEqual(
      [early, late],
      [
        [1, 2, 3],
        [1, 2, 3],
      ],
    );
    shared.dispose();
  }),
);

test(
  'what was queued for the last reader is not lost, and a replay does not double it',
  clocked(async t => {
    for (const [replay, expected] of [
      [0, [2, 3, 4, 5]],
      [2, [2, 3, 4, 5]],
      [9, [1, 2, 3, 4]],
    ]) {
      const shared = Rx.share(naturals, { linger, buffer: 10, replay });
      const slow = shared[Symbol.asyncIterator]();
      await Promise.all([slow.next(), first(shared, 4)]);
      await slow.return();
      shared.onValue(() => {})();
      t.deepEqual(await first(shared, 4), expected);
      shared.dispose();
    }
  }),
);

test(
  'an end or an error that comes meanwhile reaches the next reader, and is not kept after that',
  clocked(async (t, clock) => {
    for (const ending of [{}, { error: new Error('cut') }]) {
      const source = probe([1, 2], { every: 5, ...ending });
      const shared = Rx.share(source, { linger });
      const unsubscribe = shared.onValue(() => {});
      await clock.tickAsync(6);
      unsubscribe();
      await clock.tickAsync(50);
      t.deepEqual(await finish(clock, outcomeOf(shared)), { values: [2], ...ending });
      t.deepEqual(await finish(clock, outcomeOf(shared)), { values: [1, 2], ...ending });
    }
  }),
);

test(
  "a reader's takeUntil does not end the run for the next reader",
  clocked(async t => {
    const [source, enough] = [Rx.manual(), Rx.manual()];
    const shared = Rx.share(source, { linger });
    const before = Rx.toArray(Rx.takeUntil(shared, enough));
    source.set(1);
    await settle();
    enough.set(true);
    t.deepEqual(await before, [1]);
    source.set(2);
    t.deepEqual(await first(shared, 1), [2]);
    shared.dispose();
  }),
);

test(
  'dispose closes the run at once, with a reader or without',
  clocked(async t => {
    for (const leaves of [true, false]) {
      const source = silent();
      const shared = Rx.share(source, { linger: Infinity });
      const unsubscribe = shared.onValue(() => {});
      if (leaves) unsubscribe();
      await shared[Symbol.asyncDispose]();
      t.deepEqual([source.closes, leftOpen(source)], [1, []]);
    }
  }),
);

test(
  'a close that fails when the time is up is not raised',
  clocked(async (t, clock) => {
    const source = probe(naturals, { closeError: new Error('reset') });
    await first(Rx.share(source, { linger }), 1);
    t.deepEqual([await uncaught(() => clock.tickAsync(linger)), source.closed], [[], 1]);
  }),
);

test('a run that lingers does not keep the process alive', t => {
  const program = `import * as Rx from 'pullrx';
    console.log(await Rx.takeNextValue(Rx.share([1, 2], { linger: { hours: 1 } })));`;
  const options = { encoding: 'utf8', timeout: 60_000 } as const;
  t.is(execFileSync(process.execPath, ['--input-type=module', '-e', program], options), '1\n');
  t.throws(() => Rx.share([], { linger: -1 }), { message: /^share: linger must be/ });
});
