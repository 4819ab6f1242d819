import test from 'ava';
import * as Rx from 'pullrx';
import { through } from '../support/pipelines.js';

const { From, Ops } = Rx;

const MIXED = [2, NaN, '7', [1, 'x', 3], [], null, Float64Array.of(6), 0];

test('the running figures ignore what is no number, and take in arrays', async t => {
  t.deepEqual(await through(MIXED, Ops.sum()), [2, 6, 12, 12]);
  t.deepEqual(await through(MIXED, Ops.average()), [2, 2, 3, 2.4]);
  t.deepEqual(await through(MIXED, Ops.min()), [2, 1, 0]);
  t.deepEqual(await through(MIXED, Ops.max()), [2, 3, 6]);
  t.deepEqual(await through(MIXED, Ops.tally()), [1, 2, 3, 6, 6, 7, 8, 9]);
  t.deepEqual(await through([[1, 2], []], Ops.tally({ countArrayItems: false })), [1, 2]);
});

test('skipIdentical and annotate work on each figure', async t => {
  t.deepEqual(await through([1, 0, 2], Ops.sum({ skipIdentical: true })), [1, 3]);
  t.deepEqual(await through([2, 1], Ops.max({ skipIdentical: false, annotate: true })), [
    { value: 2, max: 2 },
    { value: 1, max: 2 },
  ]);
  for (const name of ['sum', 'average', 'min', 'tally']) {
    t.deepEqual(await through([[1]], Ops[name]({ annotate: true })), [{ value: [1], [name]: 1 }]);
  }
});

test('sum does not drift over ten million additions, nor lose a small number beside a huge one', async t => {
  const tenths = Rx.transform(From.count({ amount: 1e7 }), () => 0.1);
  t.is(await Rx.reduce(Rx.sum(tenths), (_, sum) => sum, 0), 1e6);
  t.is((await through([1, 1e100, 1, -1e100], Ops.sum())).at(-1), 2);
  t.deepEqual(await through([1, Infinity, 1], Ops.sum()), [1, Infinity, Infinity]);
});

test('rank emits the first value and each new best, and equals if asked', async t => {
  const longer = async (a, b) => (a.length === b.length ? 'eq' : a.length > b.length ? 'a' : 'b');
  const words = ['ab', 'c', 'de', 'fgh'];
  t.deepEqual(await through(words, Ops.rank(longer)), ['ab', 'fgh']);
  t.deepEqual(await through(words, Ops.rank(longer, { emitEqualRanked: true })), ['ab', 'de', 'fgh']);
  await t.throwsAsync(
    through(
      words,
      Ops.rank(() => 1),
    ),
    { message: `rank: the ranker's result must be one of "a", "b", "eq", got 1` },
  );
});

test("computeWithPrevious starts from the source's last(), which a ping also uses", t => {
  const source = From.number(1);
  const stream = Rx.computeWithPrevious(source, (previous, value) => previous + value);
  const seen = [];
  stream.onValue(value => seen.push(value));
  stream.ping();
  source.set(10);
  stream.ping();
  t.deepEqual(seen, [2, 12, 22]);
});

for (const [from, to] of [
  [0, 100],
  [100, 20],
  [100, 0],
  [5, -5],
  [-1, -1e6],
]) {
  test(`interpolate goes from ${from} and lands exactly on ${to}`, async t => {
    const values = await through([from, ...Array(45).fill(to)], Ops.interpolate());
    t.is(values[1], from + (to - from) * 0.1);
    // 0.9 to the power of 44 is the first below 1%.
    t.deepEqual([values[43] === to, values[44], values[45]], [false, to, to]);
  });
}

test('interpolate shapes its amount, and refuses a value that would poison it', async t => {
  t.deepEqual(await through([0, 8], Ops.interpolate({ amount: 0.5, easing: 'quadIn' })), [0, 2]);
  t.deepEqual(await through([0, 8], Ops.interpolate({ amount: 1.25, limits: 'wrap' })), [0, 2]);
  await t.throwsAsync(through([0, NaN], Ops.interpolate()), { message: /each value must be a finite number/ });
});
