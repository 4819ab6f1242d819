import test from 'ava';
import * as Rx from 'pullrx';
import { outcomeOf } from '../support/probe.js';
import { timeline } from '../support/timeline.js';

const { Ops } = Rx;

test('keys compare as in a Map', async t => {
  const [one, another] = [{}, {}];
  const values = [NaN, NaN, 0, -0, '0', undefined, undefined, one, another, one];
  for (const options of [{}, { within: { hours: 1 } }])
    t.deepEqual(await Rx.toArray(Rx.distinct(values, options)), [NaN, 0, '0', undefined, one, another]);
});

test('a repeat that is dropped does not make the wait longer', timeline, {
  source: 'a-ab-a-b-b|',
  through: Ops.distinct({ within: 5 }),
  expect: 'a--b-a---b|',
});

test('each run starts with nothing remembered', async t => {
  const stream = Rx.distinct(['a1', 'a2', 'b1'], { key: text => text[0] });
  t.deepEqual(
    [await Rx.toArray(stream), await Rx.toArray(stream)],
    [
      ['a1', 'b1'],
      ['a1', 'b1'],
    ],
  );
});

test('too many keys are an error, and expired keys do not count', async t => {
  for (const options of [{}, { within: 100, time: value => value }]) {
    const { values, error } = await outcomeOf(Rx.distinct([1, 2, 1, 3], { maximumKeys: 2, ...options }));
    t.deepEqual(values, [1, 2]);
    t.regex(error.message, /^distinct: more than 2 keys .* within.* maximumKeys/);
  }
  t.is((await Rx.toArray(Rx.distinct([1, 2, 3, 4], { within: 2, time: value => value, maximumKeys: 2 }))).length, 4);
});

test('a key that is a promise, or a time that is none, is an error', async t => {
  await t.throwsAsync(Rx.toArray(Rx.distinct([1], { key: async () => 1 })), { message: /distinct: key's result/ });
  await t.throwsAsync(Rx.toArray(Rx.distinct([1], { within: 1, time: () => 'noon' })), {
    message: /distinct: time's result/,
  });
});
