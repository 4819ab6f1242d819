// Small rules of the engine that no law depends on, and that programs do.
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, delay, finish, settle } from '../support/clock.js';
import { probe } from '../support/probe.js';

const { From, Ops } = Rx;

test(
  'break waits for the finally of a generator whose pending read only had promise callbacks left to run',
  clocked(async (t, clock) => {
    const log = [];
    async function* source() {
      try {
        for (;;) yield await await await 1;
      } finally {
        log.push(await delay(10, 'closed'));
      }
    }
    const loop = async () => {
      // By the time a value arrives, prefetch has asked for another.
      for await (const value of Rx.prefetch(source(), 1)) return value;
    };
    await finish(
      clock,
      loop().then(() => log.push('left')),
    );
    t.deepEqual(log, ['closed', 'left']);
  }),
);

test(
  'valueToPing ends its target when its own source ends, so a chunk there gives its remainder',
  clocked(async (t, clock) => {
    let calls = 0;
    const target = From.func(() => ++calls).pipe(Ops.chunk({ quantity: 2 }));
    t.deepEqual(await finish(clock, Rx.toArray(Rx.valueToPing(probe('abc', { every: 10 }), target))), [[1, 2], [3]]);
  }),
);

for (const [name, combine] of Object.entries({
  combineLatestToArray: source => Rx.combineLatestToArray([source]),
  'From.derived': source => From.derived(({ source }) => [source], { source }),
})) {
  test(`${name} delivers after set has returned`, async t => {
    const [source, log] = [From.number(0), []];
    const leave = combine(source).onValue(value => log.push(value));
    await settle();
    source.set(1);
    log.push('returned');
    await settle();
    leave();
    t.deepEqual(log, ['returned', [1]]);
  });
}

/** Each reads `side` beside its source. A ping is meant for the source alone. */
const withSide = {
  takeUntil: side => Ops.takeUntil(side),
  flatMap: side => Ops.flatMap(() => side),
  switchMap: side => Ops.switchMap(() => side),
  tapOps: side => Ops.tapOps(Ops.merge([side])),
  annotateWithOp: side => Ops.annotateWithOp(Ops.merge([side])),
  valueToPing: side => source => Rx.valueToPing(side, source),
};

for (const [name, make] of Object.entries(withSide)) {
  test(`a ping goes to the source of ${name}, and not to what it reads beside that`, async t => {
    const calls = { source: 0, side: 0 };
    const stream = From.func(() => ++calls.source).pipe(make(From.func(() => ++calls.side)));
    const leave = stream.onValue(() => {});
    for (let pings = 0; pings < 2; pings++) {
      stream.ping();
      await settle();
    }
    leave();
    t.deepEqual(calls, { source: 2, side: 0 });
  });
}

for (const [name, make] of Object.entries({
  catchError: inner => Rx.catchError([Promise.reject(new Error('failed'))], () => inner),
  flatten: inner => Rx.flatten([inner]),
  'From.retrying': inner => From.retrying(() => inner),
  "a user's operator": inner =>
    Rx.operator((_, { open }) =>
      (async function* () {
        yield* open(inner);
      })(),
    )([]),
})) {
  test(`a ping reaches the source that ${name} has opened`, async t => {
    const stream = make(From.func(() => 'pong'));
    const next = Rx.takeNextValue(stream);
    await settle();
    stream.ping();
    t.is(await next, 'pong');
  });
}

test('an operator that was not called is refused with a hint', async t => {
  await t.throwsAsync(Rx.toArray(Rx.run([1], Ops.sum)), { message: /write Ops\.sum\(\)/ });
});
