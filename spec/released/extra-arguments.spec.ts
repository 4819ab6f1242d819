import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import test from 'ava';
import * as Rx from 'pullrx';

const { From, Ops } = Rx;
const same = value => value;
const add = (a, b) => a + b;
const isOdd = value => value % 2 === 1;

/** What ixfx's signatures ask for, what Node's `pipeline` and an array's `map` pass, and options that do not exist. */
const EXTRAS = [[{}], [{ signal: AbortSignal.abort() }], [0, [[1]]], [{ lazy: 'very' }], [null]];

/** All the arguments of each operator that has no options, after its source. */
const OPERATORS = {
  annotate: [String],
  annotateWithOp: [Ops.sum()],
  catchError: [() => []],
  cloneFromFields: [],
  computeWithPrevious: [add],
  count: [],
  distinctUntilChanged: [undefined],
  drop: [isOdd],
  filter: [isOdd],
  flatten: [],
  prefetch: [2],
  scan: [add, 10],
  skip: [1],
  slidingWindow: [2],
  switchMap: [value => [value]],
  take: [2],
  takeUntil: [new AbortController().signal],
  takeWhile: [isOdd],
  tap: [same],
  timeout: [60_000],
  transform: [String],
  valueToPing: [() => 'pong'],
};

/** Asserts that `read` gives the same with each list of extra arguments as with none. */
async function ignoresExtras(t, read) {
  const expected = await read([]);
  for (const extra of EXTRAS) t.deepEqual(await read(extra), expected);
}

for (const [name, parameters] of Object.entries(OPERATORS)) {
  test(`${name} ignores arguments past its last, in all three forms`, async t => {
    await ignoresExtras(t, extra => Rx.toArray(Rx[name]([1, 2, 3], ...parameters, ...extra)));
    await ignoresExtras(t, extra => Rx.toArray(Ops[name](...parameters, ...extra)([1, 2, 3], ...extra)));
    await ignoresExtras(t, extra => Rx.toArray(Rx.wrap([1, 2, 3])[name](...parameters, ...extra)));
  });
}

for (const name of ['merge', 'concat', 'syncToArray']) {
  test(`${name} ignores arguments past its sources, in all three forms`, async t => {
    await ignoresExtras(t, extra => Rx.toArray(Rx[name]([[1], [2]], ...extra)));
    await ignoresExtras(t, extra => Rx.toArray(Ops[name]([[2]], ...extra)([1])));
    await ignoresExtras(t, extra => Rx.toArray(Rx.wrap([1])[name]([[2]], ...extra)));
  });
}

for (const [name, read] of Object.entries({
  elapsed: extra => Rx.toArray(Rx.elapsed([1], ...extra)),
  syncToObject: extra => Rx.toArray(Rx.syncToObject({ a: [1] }, ...extra)),
  'From.derived': extra => Rx.toArray(From.derived(same, { a: [1] }, ...extra)),
  borrow: extra => Rx.toArray(Rx.borrow([1].values(), ...extra)),
  wrap: extra => Rx.wrap([1], ...extra).toArray(),
  toGenerator: extra => Rx.toGenerator([1], ...extra).next(),
  takeNextValue: extra => Rx.takeNextValue([1], undefined, ...extra),
})) {
  test(`${name} ignores arguments past its last`, t => ignoresExtras(t, read));
}

test("a function of a source alone is a stage of Node's pipeline and compose", async t => {
  const pages = () => Readable.from([['a', 'b'], ['c']]);
  t.deepEqual(await pipeline(pages(), Rx.flatten, Rx.count, Rx.toGenerator, Rx.toArray), [0, 1, 2]);
  t.deepEqual(await pages().compose(Rx.count).toArray(), [0, 1]);
});

test('a function of a source alone is a callback of flatMap, which passes it a context', async t => {
  t.deepEqual(await Rx.toArray(Rx.flatMap([[[1, 2], [3]]], Rx.flatten)), [1, 2, 3]);
});
