import fc from 'fast-check';
import * as Rx from 'pullrx';
import { sleep } from 'pullrx/flow';

const { Ops } = Rx;

// Waits are drawn from a wide range, so that unrelated events seldom share a millisecond.
export const millis = fc.noBias(fc.integer({ min: 1000, max: 99_999 }));
const size = fc.integer({ min: 1, max: 4 });

export const sources = fc.record({
  values: fc.array(fc.integer({ min: 0, max: 9 }), { maxLength: 8 }),
  every: fc.array(fc.oneof({ arbitrary: fc.constant(0), weight: 1 }, { arbitrary: millis, weight: 2 }), {
    minLength: 9,
    maxLength: 9,
  }),
  ending: fc.constantFrom('end', 'end', 'error', 'silence'),
});

const same = values => values;
const fold = values => Object.values(values).reduce((total, value) => (total * 7 + (value ?? 1)) % 1009, 0);
const folded = Ops.transform(fold);
const running = next => values => values.reduce((all, value) => [...all, next(all.at(-1) ?? 0, value)], []);
const groups = (values, count) =>
  values.length ? [fold(values.slice(0, count)), ...groups(values.slice(count), count)] : [];

/**
 * Each entry makes operators from numbers to numbers, given a count `n`, a wait `ms` and the run's `world`, whose
 * `side()` is another source, `wait` is a timer that a stop need not cancel, and `error` is the one error.
 * - `model` gives the output for an array, where time makes no difference.
 * - `cut` gives it for an array that an error follows, where that differs. `lossy` marks one that may then give less.
 * - `races` marks one whose output depends on which of two things that are ready at once is seen first.
 */
export const catalogue = {
  transform: {
    make: ({ n }) => [Ops.transform(value => value + n)],
    model: (values, { n }) => values.map(value => value + n),
  },
  slowTransform: { make: ({ ms }, { wait }) => [Ops.transform(value => wait(ms, value))], model: same },
  failingTransform: {
    make: ({ n }, { error }) => [Ops.transform(value => (value === n ? Promise.reject(error) : value))],
  },
  filter: {
    make: ({ n }) => [Ops.filter(async value => value % n)],
    model: (values, { n }) => values.filter(value => value % n),
  },
  take: { make: ({ n }) => [Ops.take(n - 1)], model: (values, { n }) => values.slice(0, n - 1) },
  takeWhile: {
    make: ({ n }) => [Ops.takeWhile(value => value !== n)],
    model: (values, { n }) => values.slice(0, [...values, n].indexOf(n)),
  },
  skip: { make: ({ n }) => [Ops.skip(n)], model: (values, { n }) => values.slice(n) },
  sum: { make: () => [Ops.sum()], model: running((total, value) => total + value) },
  distinct: {
    make: () => [Ops.distinctUntilChanged()],
    model: values => values.filter((value, index) => value !== values[index - 1]),
  },
  computeWithPrevious: {
    make: () => [Ops.computeWithPrevious(Math.max)],
    model: running(Math.max),
    answersPings: true,
  },
  annotateWithOp: { make: () => [Ops.annotateWithOp(Ops.max()), Ops.field('annotation')], model: running(Math.max) },
  chunk: { make: ({ n }) => [Ops.chunk({ quantity: n }), folded], model: (values, { n }) => groups(values, n) },
  timedChunk: { make: ({ n, ms }) => [Ops.chunk({ quantity: n, elapsed: ms }), Ops.flatten()], model: same },
  debounce: { make: ({ n, ms }) => [Ops.debounce({ elapsed: ms, maximumWait: n * 40_009 })], races: true },
  throttle: { make: ({ n, ms }) => [Ops.throttle({ elapsed: ms, leading: n !== 1, trailing: n !== 2 })], races: true },
  rateLimit: { make: ({ n, ms }) => [Ops.rateLimit({ quantity: n, elapsed: ms })], model: same },
  timeout: { make: ({ ms }) => [Ops.timeout(ms * 2 + 1)] },
  timeoutValue: { make: ({ n, ms }) => [Ops.timeoutValue({ interval: ms, value: n })] },
  timeoutPing: { make: ({ ms }) => [Ops.timeoutPing(ms + 50_021)], model: same, pings: true },
  progress: { make: ({ ms }) => [Ops.progress(() => {}, { every: ms + 100_003 })], model: same, watches: true },
  prefetch: { make: ({ n }) => [Ops.prefetch(n)], model: same },
  share: { make: ({ n }) => [Ops.share({ buffer: n - 1 })], model: same },
  concurrent: {
    make: ({ n, ms }, { wait }) => [
      Ops.transformConcurrent(value => wait(ms * (1 + (value % 3)), value), { concurrency: n, buffer: n % 2 }),
    ],
    model: same,
  },
  abortable: {
    make: ({ n, ms }, { error }) => [
      Ops.transformConcurrent(
        async (value, { signal }) => {
          await sleep(ms + (value % 50), { signal });
          return value === n ? Promise.reject(error) : value;
        },
        { concurrency: n, ordered: false },
      ),
    ],
    races: true,
  },
  retrying: {
    make: ({ n, ms }, { error }) => [
      Ops.transform(Rx.retrying(value => (value === n ? Promise.reject(error) : value), { delay: ms })),
    ],
    races: true,
  },
  flatMap: {
    make: ({ n }) => [Ops.flatMap(async value => Array(n % 3).fill(value))],
    model: (values, { n }) => values.flatMap(value => Array(n % 3).fill(value)),
  },
  flatMapSide: { make: (_, { side }) => [Ops.take(2), Ops.flatMap(() => side())] },
  overlappingFlatMap: {
    make: ({ n }, { side }) => [Ops.take(3), Ops.flatMap(() => side(), { concurrency: n })],
    races: true,
  },
  switchMap: { make: (_, { side }) => [Ops.switchMap(() => side())], races: true },
  concat: { make: (_, { side }) => [Ops.concat([side()])] },
  merge: { make: (_, { side }) => [Ops.merge([side()])], races: true },
  sync: { make: (_, { side }) => [Ops.syncToArray([side()]), folded], races: true },
  combineLatest: {
    make: ({ n }, { side }) => [
      Ops.combineLatestToObject({ side: side() }, { partial: n > 2, onSourceDone: n % 2 ? 'break' : 'allow' }),
      folded,
    ],
    races: true,
  },
  takeUntil: { make: (_, { side }) => [Ops.takeUntil(side())], races: true },
  catchError: { make: (_, { side }) => [Ops.catchError(() => side())] },
  valueToPing: {
    make: ({ ms }, { wait }) => [Ops.valueToPing(() => wait(ms, 1))],
    model: values => values.map(() => 1),
    answersPings: true,
  },
  splitAndPair: {
    make: () => [source => Rx.syncToArray(Rx.split(source)), folded],
    model: values => values.map(value => fold([value, value])),
  },
  switchAndMerge: {
    make: () => [source => Rx.merge(Object.values(Rx.switcher(source, { odd: value => value % 2, even: () => true })))],
    races: true,
  },
  generator: {
    make: ({ ms }, { wait }) => [
      async function* (source) {
        for await (const value of source) yield wait(ms, value);
        yield 0;
      },
    ],
    model: values => [...values, 0],
    cut: same,
  },
  sessions: {
    make: ({ n, ms }) => [
      Rx.operator(async function* (input) {
        for await (const first of input) {
          const session = [first];
          await input.readEach(value => session.push(value), { quiet: ms, quantity: n });
          yield session;
        }
      }),
      Ops.flatten(),
    ],
    model: same,
  },
  sleeper: {
    make: ({ ms }) => [
      Rx.operator(async function* (input, { sleep }) {
        for await (const value of input) {
          await sleep(ms);
          yield value;
        }
        yield 0;
      }),
    ],
    model: values => [...values, 0],
    cut: same,
  },
  opener: {
    make: (_, { side }) => [
      Rx.operator(async function* (input, { open }) {
        const other = open(side());
        for await (const value of input) {
          yield value;
          await other.readEach(() => {}, { quantity: 1, elapsed: 30_011 });
        }
      }),
    ],
    races: true,
  },
  bothBranches: {
    make: ({ ms }, { wait }) => [
      source => {
        const [quick, slow] = Rx.split(source);
        return Rx.syncToArray([quick, Rx.transform(slow, value => wait(ms, value))]);
      },
      folded,
    ],
    model: values => values.map(value => fold([value, value])),
    lossy: true,
    races: true,
  },
  branchesInTurn: {
    make: () => [
      source => Rx.concat(Object.values(Rx.switcher(source, { odd: value => value % 2, even: () => true }))),
    ],
    model: values => [...values.filter(value => value % 2), ...values.filter(value => !(value % 2))],
    cut: values => values.filter(value => value % 2),
  },
  keyed: {
    make: ({ n, ms }, { wait }) => [
      Ops.transformConcurrent(value => wait(ms * (1 + (value % 3)), value), {
        concurrency: n,
        key: value => value % 2,
      }),
    ],
    model: same,
  },
  recovering: {
    make: ({ n, ms }, { wait, error }) => [
      Ops.transformConcurrent(value => (value === n ? Promise.reject(error) : wait(ms, value)), {
        concurrency: 2,
        onError() {},
      }),
    ],
    model: (values, { n }) => values.filter(value => value !== n),
  },
  windowBy: {
    make: ({ n }) => [
      Ops.annotateWithOp(Ops.count()),
      Ops.windowBy({ time: ({ annotation }) => annotation, size: n }),
      Ops.transform(window => fold(window.value.map(({ value }) => value))),
    ],
    model: (values, { n }) => groups(values, n),
  },
  sliding: {
    make: ({ n }) => [
      Ops.annotateWithOp(Ops.count()),
      Ops.windowBy({ time: ({ annotation }) => annotation, size: n, step: 1 }),
      Ops.filter(({ start }) => start >= 0),
      Ops.transform(window => window.value[0].value),
    ],
    model: same,
  },
  idleSessions: {
    make: ({ ms }) => [
      Ops.annotateWithOp(Ops.count()),
      Ops.windowBy({ time: ({ annotation }) => annotation, gap: 1, idle: ms }),
      Ops.transform(window => window.value[0].value),
    ],
    model: same,
  },
  unrepeated: { make: () => [Ops.distinct()], model: values => [...new Set(values)] },
  withLatest: { make: ({ n }, { side }) => [Ops.withLatest(side(), n > 2 ? { initial: 0 } : {}), folded], races: true },
  oneKey: {
    make: ({ n, ms }, { wait }) => [
      Ops.perKey(
        () => 0,
        Ops.transform(value => wait(ms, value)),
        { buffer: n, idle: ms * n + 7 },
      ),
      Ops.field('value'),
    ],
    model: same,
  },
  debouncedKeys: {
    make: ({ n, ms }) => [Ops.perKey(value => value % n, Ops.debounce({ elapsed: ms }), { buffer: n }), folded],
    races: true,
  },
  generatorKeys: {
    make: ({ n, ms }, { wait, error }) => [
      Ops.perKey(
        value => value % 3,
        async function* (values) {
          for await (const value of values) yield value === n ? Promise.reject(error) : wait(ms, value);
        },
        { idle: ms * 2 + 1 },
      ),
      folded,
    ],
    races: true,
  },
  joinBy: {
    make: ({ n, ms }, { side }) => {
      const by = { key: value => value % 2, time: value => value };
      const options = { left: by, right: by, within: n, lateness: 3, unmatched: 'both', idle: ms, onLate() {} };
      return [Ops.joinBy(side(), options), folded];
    },
    races: true,
  },
  mergeSorted: {
    make: ({ n }) => [Ops.scan((top, value) => Math.max(top, value)), Ops.mergeSorted([[n]], (a, b) => a - b)],
    model: (values, { n }) => [...running(Math.max)(values), n].sort((a, b) => a - b),
    cut: (values, { n }) =>
      [...running(Math.max)(values), ...(Math.max(...values) > n ? [n] : [])].sort((a, b) => a - b),
  },
  monitor: { make: ({ ms }) => [Ops.monitor(() => {}, { every: ms + 1_000_003 })], model: same, watches: true },
  replay: { make: ({ n }) => [Ops.share({ replay: n })], model: same },
  tapOps: {
    make: ({ n, ms }, { wait }) => [
      Ops.tapOps(
        Ops.tap(() => wait(ms)),
        Ops.take(n),
      ),
    ],
    model: same,
  },
  reopened: { make: () => [source => Rx.From.retrying(() => source, { attempts: 1 })], model: same },
  deferred: { make: () => [source => Rx.From.defer(() => source)], model: same },
};

export const pipelines = fc.array(
  fc.record({ name: fc.noBias(fc.constantFrom(...Object.keys(catalogue))), n: size, ms: millis }),
  { maxLength: 6, size: 'max' },
);
