import test from 'ava';
import * as Rx from 'pullrx';
import { through } from '../support/pipelines.js';
import { outcomeOf } from '../support/probe.js';
import { timeline } from '../support/timeline.js';

const { From, Ops } = Rx;

test('chunk by time counts from the first value, and goes out in silence', timeline, {
  source: '-ab----c---|',
  through: Ops.chunk({ elapsed: 3 }),
  expect: '----[ab]-----[c]|',
});
test('chunk goes by whichever comes first', timeline, {
  source: 'abc-----|',
  through: Ops.chunk({ quantity: 2, elapsed: 4 }),
  expect: '-[ab]----[c]-|',
});
test('chunk gives its remainder before an error', timeline, {
  source: 'ab#',
  through: Ops.chunk({ quantity: 5 }),
  expect: '--([ab]#)',
});
test('chunk can drop its remainder', timeline, {
  source: 'abc|',
  through: Ops.chunk({ quantity: 2, returnRemainder: false }),
  expect: '-[ab]-|',
});
test('a stopped chunk flushes nothing', timeline, {
  source: 'ab',
  through: Ops.chunk({ elapsed: 9 }),
  expect: '----!',
});
test('chunk keeps a read that was under way when it went out', timeline, {
  source: 'a--b|',
  through: Ops.chunk({ elapsed: 2 }),
  busy: 4,
  expect: '--[a]---[b]---|',
});

test('transform gives its callback the value alone', async t => {
  t.deepEqual(await through(['10', '10', '10'], Ops.transform(parseInt)), [10, 10, 10]);
});

test('annotate, tap and scan await their callbacks', async t => {
  t.deepEqual(
    await through(
      [1, 2],
      Ops.scan(async (total, value) => total + value, 10),
      Ops.tap(async () => 0),
      Ops.annotate(async value => -value),
    ),
    [
      { value: 11, annotation: -11 },
      { value: 13, annotation: -13 },
    ],
  );
});

test('annotateWithOp gives one annotation for each input, reading the source once', async t => {
  const annotations = async op =>
    (await Rx.toArray(Rx.annotateWithOp([3, 1, 5].values(), op))).map(({ annotation }) => annotation);
  t.deepEqual(await annotations(Ops.max()), [3, 3, 5]);
  t.deepEqual(await annotations(Ops.chunk({ quantity: 2 })), [undefined, [3, 1], [3, 1]]);
  t.deepEqual(await annotations(Ops.take(1)), [3, 3, 3]);
  t.deepEqual(await annotations(Ops.transform(async value => -value)), [-3, -1, -5]);
  const twice = async function* (source) {
    for await (const value of source) yield* [value, value * 2];
  };
  t.deepEqual(await annotations(twice), [6, 2, 10]);
});

test("annotateWithOp passes on its operator's error", async t => {
  const error = new Error('op');
  const op = Ops.transform(value => (value > 1 ? Promise.reject(error) : value));
  t.deepEqual(await outcomeOf(Rx.annotateWithOp([1, 2], op)), { values: [{ value: 1, annotation: 1 }], error });
});

test('field falls back only for undefined, first on the object and then on the value', async t => {
  const values = [{ x: 0 }, { x: null }, {}, 5, null];
  t.deepEqual(await through(values, Ops.field('x')), [0, null]);
  t.deepEqual(await through(values, Ops.field('x', { fallbackObject: { x: false }, fallbackFieldValue: 1 })), [
    0,
    null,
    false,
    false,
    false,
  ]);
  t.deepEqual(await through([{}], Ops.field('x', { fallbackObject: {}, fallbackFieldValue: '' })), ['']);
});

test('cloneFromFields keeps own fields and inherited getters, and no methods', async t => {
  class Base {
    get inherited() {
      return this.own + 1;
    }
    method() {}
  }
  class Derived extends Base {
    own = 1;
    callback = () => {};
  }
  t.deepEqual(await through([new Derived()], Ops.cloneFromFields()), [{ own: 1, inherited: 2 }]);
});

test('cloneFromFields keeps a __proto__ key as data', async t => {
  const [copy] = await through([JSON.parse('{"__proto__":{"admin":true}}')], Ops.cloneFromFields());
  t.is(Object.getPrototypeOf(copy), Object.prototype);
  t.deepEqual(Object.entries(copy), [['__proto__', { admin: true }]]);
});

test('flatten opens one level of any source, but no string', async t => {
  t.deepEqual(await through([[1, [2]], new Set([3]), From.array([4]), 'ab', { x: 5 }], Ops.flatten()), [
    1,
    [2],
    3,
    4,
    'ab',
    { x: 5 },
  ]);
});

test('slidingWindow gives only full windows', async t => {
  t.deepEqual(await through([1, 2, 3, 4], Ops.slidingWindow(3)), [
    [1, 2, 3],
    [2, 3, 4],
  ]);
  t.deepEqual(await through([1], Ops.slidingWindow(3)), []);
});

test("withValue's last() counts as a value downstream", async t => {
  t.deepEqual(await through([10], Ops.withValue({ initial: 0 }), Ops.interpolate({ amount: 0.5 })), [5]);
  t.deepEqual(await through([10], Ops.withValue({ initial: undefined }), Ops.interpolate({ amount: 0.5 })), [10]);
});
