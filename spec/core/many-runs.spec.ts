// What is too small to see in one run adds up over ten thousand. Promises are counted here, since each handler makes one.
import { createHook } from 'node:async_hooks';
import test from 'ava';
import * as Rx from 'pullrx';
import { naturals } from '../support/probe.js';

const { From, Ops } = Rx;

/** Each reads `shutdown` beside a source that ends the run. */
const uses = {
  takeUntil: shutdown => Rx.takeUntil([1], shutdown),
  'takeUntil through a stream': shutdown => Rx.takeUntil([1], From.iterator(shutdown)),
  merge: shutdown => Rx.merge([shutdown, [1]]).pipe(Ops.take(1)),
  syncToObject: shutdown => Rx.syncToObject({ shutdown, none: [] }),
  valueToPing: shutdown => Rx.valueToPing(shutdown, [1]),
  open: shutdown =>
    Rx.operator(async function* (input, { open }) {
      open(shutdown).readEach(() => {});
      yield* input;
    })([1]),
};

for (const [name, use] of Object.entries(uses)) {
  test(`ten thousand runs of ${name} leave no more on a long-lived promise than one does`, async t => {
    let made = 0;
    class Counted extends Promise {
      constructor(executor) {
        super(executor);
        made++;
      }
    }
    const shutdown = new Counted(() => {});
    await Rx.toArray(use(shutdown));
    const afterOne = made;
    for (let run = 0; run < 10_000; run++) await Rx.toArray(use(shutdown));
    t.is(made, afterOne);
  });
}

async function* endless() {
  yield* naturals;
}

/** Each has `size` inputs open by the time it has given that many values. */
const holders = {
  "a user's operator": () =>
    Rx.operator(async function* (input, { open }) {
      for await (const value of input) yield open(endless()).readEach(() => value, { quantity: 1 });
    })(naturals),
  merge: size => Rx.merge(Array.from({ length: size }, endless)),
  flatMap: size => Rx.flatMap(Array(size).fill(0), endless, { concurrency: Infinity }),
};

async function promisesInClosing(stream, size) {
  const reader = Rx.toGenerator(stream);
  for (let count = 0; count < size; count++) await reader.next();
  let promises = 0;
  const hook = createHook({ init: () => void promises++ }).enable();
  await reader.return();
  hook.disable();
  return promises;
}

for (const [name, hold] of Object.entries(holders)) {
  test(`closing ${name} takes work in proportion to its open inputs`, async t => {
    const [few, many] = [await promisesInClosing(hold(100), 100), await promisesInClosing(hold(1000), 1000)];
    t.true(many < few * 15, `${few} promises for 100 inputs, and ${many} for 1,000`);
  });
}
