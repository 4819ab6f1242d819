import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { delay, finish, onFakeClock } from '../support/clock.js';
import { millis } from './catalogue.js';
import { settings } from './settings.js';

const { Ops } = Rx;

/** Stages that ask for nothing while their reader is busy, so that nested loops say in which order they close. */
const between = {
  nothing: [],
  step: [Ops.transform(value => value)],
  slowStep: [Ops.transform(value => delay(7, value))],
  timeout: [Ops.timeout({ hours: 1 })],
  chunk: [Ops.chunk({ quantity: 2 }), Ops.flatten()],
  concat: [Ops.concat([[]])],
  merge: [Ops.merge([[]])],
  flatMap: [Ops.flatMap(value => [value])],
  share: [Ops.share()],
  catchError: [Ops.catchError(error => Promise.reject(error))],
};

const stages = fc.array(
  fc.record({ kit: fc.boolean(), takes: millis, then: fc.constantFrom(...Object.keys(between)) }),
  { minLength: 1, maxLength: 4 },
);

const ERROR = new Error('from the reader');

/** Each leaves after `quantity` values, and settles when it is told that the run is over. */
const readers = {
  async break(stream, quantity) {
    for await (const value of stream) if (value === quantity) break;
  },
  take: (stream, quantity) => Rx.toArray(Rx.take(stream, quantity)),
  sink: (stream, quantity) => Rx.forEach(stream, value => value === quantity && Promise.reject(ERROR)).catch(() => {}),
  onError: (stream, quantity) =>
    new Promise(onError => stream.onValue(value => value === quantity && Promise.reject(ERROR), { onError })),
};

test('stages close from the inside out, one at a time, and before the reader hears that the run is over', async t => {
  t.timeout(3_600_000);
  const property = fc.asyncProperty(
    stages,
    fc.constantFrom(...Object.keys(readers)),
    fc.integer({ min: 1, max: 3 }),
    (pipeline, reader, quantity) =>
      onFakeClock(async clock => {
        const log = [];
        const close = async (name, takes) => {
          log.push(`${name} begins`);
          await delay(takes);
          log.push(`${name} is closed`);
        };
        async function* source() {
          try {
            for (let value = 1; ; value++) yield value;
          } finally {
            await close('source', 5);
          }
        }
        const operators = pipeline.flatMap(({ kit, takes, then }, index) => {
          // What a stage opens inside its loop, it must close while its input is still open.
          async function* holding(input) {
            for await (const value of input) {
              let left = true;
              try {
                yield value;
                left = false;
              } finally {
                if (left) await close(index, takes);
              }
            }
          }
          return [kit ? Rx.operator(holding) : holding, ...between[then]];
        });
        await finish(
          clock,
          readers[reader](Rx.run(source(), ...operators), quantity).then(() => log.push('told')),
        );
        const order = [...pipeline.keys()].reverse().concat('source');
        assert.deepEqual(log, [...order.flatMap(name => [`${name} begins`, `${name} is closed`]), 'told']);
      }),
  );
  await t.notThrowsAsync(fc.assert(property, settings(300)));
});
