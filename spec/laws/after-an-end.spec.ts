// What an end from downstream may do to the stages before it, for every operator.
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle } from '../support/clock.js';
import { outcomeOf, probe } from '../support/probe.js';
import { formsOf, operatorRows } from './operator-rows.js';

const { From, Ops } = Rx;
const error = new Error('failed');

/** Each reads `source` first, and would open `next` if that ended or failed. */
const openers = {
  concat: (source, next) => Rx.concat([source, next]),
  flatten: (source, next) => Rx.flatten([source, next]),
  flatMap: (source, next) => Rx.flatMap([source, next], inner => inner),
  catchError: (source, next) => Rx.catchError(source, () => next),
  'From.retrying'(source, next) {
    const sources = [source, next];
    return From.retrying(() => sources.shift(), { repeat: true, delay: 1 });
  },
};

/** Each puts an end after `stream`, and gives the stream to read and the way to end it. */
const ends = {
  'takeUntil a signal'(stream) {
    const controller = new AbortController();
    return [Rx.takeUntil(stream, controller.signal), () => controller.abort()];
  },
  'takeUntil a value'(stream) {
    const stop = Rx.manual();
    return [Rx.takeUntil(stream, stop), () => stop.set()];
  },
  dispose(stream) {
    const view = Rx.run(stream);
    return [view, () => view.dispose()];
  },
  'dispose of a writable'(stream) {
    const view = Rx.writable(Rx.manual(), () => stream);
    return [view, () => view.dispose()];
  },
};

/** What the source does just before the end. */
const preludes = {
  nothing() {},
  'a queue': source => [2, 3, 4].forEach(source.set),
  'a queue and its own end'(source) {
    [2, 3, 4].forEach(source.set);
    source.dispose();
  },
};

for (const [name, { args = () => [] }] of Object.entries(operatorRows)) {
  const apply = source =>
    formsOf(name).direct(
      source,
      args(side => side),
    );

  test(
    `nothing is opened after an end, before or after ${name}`,
    clocked(async (t, clock) => {
      for (const [opener, open] of Object.entries(openers))
        for (const [way, end] of Object.entries(ends))
          for (const [prelude, act] of Object.entries(preludes))
            for (const place of ['before', 'after']) {
              const [source, next] = [Rx.manual(), probe([9])];
              const [stream, stop] = end(place === 'before' ? apply(open(source, next)) : open(apply(source), next));
              const reading = Rx.forEach(stream, () => delay(50));
              await settle();
              source.set(1);
              await clock.tickAsync(100);
              act(source);
              // An operator that reads in the background has met the source's own end by now.
              const openedInTime = next.opened;
              stop();
              await finish(clock, reading);
              t.is(next.opened, openedInTime, `${opener} ${place} it, ${prelude}, ${way}`);
            }
    }),
  );

  test(
    `one reader's end does not end a share for another, with ${name} before it`,
    clocked(async (t, clock) => {
      for (const [way, end] of Object.entries(ends))
        for (const options of [{}, { replay: 1 }]) {
          const source = Rx.manual();
          // A branch can be read once, so each run gets a new one.
          const shared = Rx.share(Rx.run(source, apply), options);
          const [stream, stop] = end(shared);
          const first = Rx.forEach(stream, () => delay(50));
          await settle();
          [1, 2].forEach(source.set);
          await clock.tickAsync(10);
          stop();
          let ended = false;
          const leave = shared.onValue(() => {}, { onDone: () => (ended = true) });
          await clock.tickAsync(500);
          await first;
          t.false(ended, way);
          leave();
        }
    }),
  );
}

test(
  'an error that is still queued at an end starts no fallback',
  clocked(async (t, clock) => {
    const [source, controller, seen] = [Rx.manual(), new AbortController(), []];
    const stream = source.pipe(
      Ops.catchError(() => t.fail()),
      Ops.takeUntil(controller.signal),
    );
    const reading = Rx.forEach(stream, value => delay(10, seen.push(value)));
    await settle();
    [1, 2].forEach(source.set);
    source.fail(error);
    controller.abort();
    await finish(clock, reading);
    t.deepEqual(seen, [1, 2]);
  }),
);

for (const opener of ['concat', 'flatten', 'From.retrying']) {
  test(
    `valueToPing ends a ${opener} of its target without opening the next source`,
    clocked(async (t, clock) => {
      const next = probe([9]);
      const target = openers[opener](
        From.func(() => 'pong'),
        next,
      );
      const answers = Rx.valueToPing(probe([1, 2], { every: 10 }), target);
      t.deepEqual([await finish(clock, outcomeOf(answers)), next.opened], [{ values: ['pong', 'pong'] }, 0]);
    }),
  );
}

test(
  "the end of one reader's valueToPing does not end a shared target for a reader who joins just after",
  clocked(async (t, clock) => {
    const target = Rx.share(From.func(() => 'pong').pipe(Ops.chunk({ quantity: 9 })));
    let joined;
    const first = Rx.forEach(Rx.valueToPing(probe([1], { every: 10 }), target), () => {
      joined = Rx.toArrayOrThrow(target, { maximumWait: 100 }).catch(({ name }) => name);
    });
    await finish(clock, first);
    t.is(await joined, 'TimeoutError');
  }),
);

for (const [name, join] of Object.entries({
  merge: func => Rx.merge([func, Rx.manual(), probe([], { silent: true })]),
  combineLatestToArray: func => Rx.combineLatestToArray([func, From.number(0)]).pipe(Ops.field(0)),
  'From.derived': func => From.derived(({ func }) => func, { func, other: From.number(0) }),
})) {
  test(
    `valueToPing ends once its pings are answered, though its target is a ${name} with other inputs`,
    clocked(async (t, clock) => {
      const answers = Rx.valueToPing([1, 2], join(From.func(() => delay(5, 'pong'))));
      t.deepEqual(await finish(clock, Rx.toArray(answers)), ['pong', 'pong']);
    }),
  );
}
