import test from 'ava';
import fc from 'fast-check';
import * as ix from 'ix/asynciterable';
import * as ixOps from 'ix/asynciterable/operators';
import * as Rx from 'pullrx';

const { Ops } = Rx;

const odd = value => value % 2 !== 0;
const mixed = (a, b) => (a * 3 + b) % 101;
const repeated = value => Array(Math.abs(value) % 3).fill(value);
const list = fc.array(fc.integer({ min: -5, max: 5 }), { maxLength: 12 });
const size = fc.integer({ min: 1, max: 4 });

// Each gives the pullrx operators, and the ix operators that should do the same.
const pairs = [
  fc.constant([[Ops.transform(value => value * 2)], [ixOps.map(value => value * 2)]]),
  fc.constant([[Ops.transformConcurrent(async value => -value, { concurrency: 3 })], [ixOps.map(value => -value)]]),
  fc.constant([[Ops.filter(odd)], [ixOps.filter(odd)]]),
  fc.constant([[Ops.takeWhile(value => value < 4)], [ixOps.takeWhile(value => value < 4)]]),
  fc.constant([[Ops.distinctUntilChanged()], [ixOps.distinctUntilChanged()]]),
  fc.constant([[Ops.scan(mixed, 1)], [ixOps.scan({ callback: mixed, seed: 1 })]]),
  fc.constant([[Ops.flatMap(repeated)], [ixOps.concatMap(value => ix.from(repeated(value)))]]),
  fc.constant([[Ops.count()], [ixOps.map((_, index) => index)]]),
  size.map(count => [[Ops.take(count)], [ixOps.take(count)]]),
  size.map(count => [[Ops.skip(count)], [ixOps.skip(count)]]),
  size.map(quantity => [
    [Ops.chunk({ quantity }), Ops.transform(values => values.reduce(mixed))],
    [ixOps.buffer(quantity), ixOps.map(values => values.reduce(mixed))],
  ]),
  size.map(count => [
    [Ops.slidingWindow(count), Ops.flatten()],
    [
      ixOps.buffer(count, 1),
      ixOps.filter(values => values.length === count),
      ixOps.concatMap(values => ix.from(values)),
    ],
  ]),
  list.map(other => [[Ops.concat([other])], [ixOps.concatWith(ix.from(other))]]),
  list.map(other => [
    [Ops.syncToArray([other]), Ops.transform(([a, b]) => mixed(a, b))],
    [ixOps.zipWith(ix.from(other)), ixOps.map(([a, b]) => mixed(a, b))],
  ]),
];

test('random pipelines give what the same pipelines give in ix', async t => {
  const property = fc.asyncProperty(list, fc.array(fc.oneof(...pairs), { maxLength: 5 }), async (values, steps) => {
    const ours = await Rx.toArray(Rx.run(values, ...steps.flatMap(([operators]) => operators)));
    const theirs = await ix.toArray(ix.from(values).pipe(...steps.flatMap(([, operators]) => operators)));
    return ours.join() === theirs.join();
  });
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 1000 }));
});

test('the running figures end where the totals of ix do, and merge gives the same values', async t => {
  const last = async stream => (await Rx.toArray(stream)).at(-1);
  const property = fc.asyncProperty(
    list.filter(values => values.length > 0),
    list,
    async (values, other) => {
      for (const name of ['sum', 'average', 'min', 'max'])
        t.is(await last(Rx[name](values)), await ix[name](ix.from(values)));
      t.deepEqual(
        (await Rx.toArray(Rx.merge([values, other]))).sort(),
        (await ix.toArray(ix.merge(ix.from(values), ix.from(other)))).sort(),
      );
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 100 });
});
