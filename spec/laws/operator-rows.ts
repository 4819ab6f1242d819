import * as Rx from 'pullrx';
import { silent } from '../support/probe.js';

const same = value => value;
const AT_ZERO = { key: () => 0, time: () => 0 };
const each = pick => values => values.map(pick);
const branch = pick => branches => {
  const wanted = pick(branches);
  for (const other of Object.values(branches)) if (other !== wanted) other.dispose();
  return wanted;
};

/**
 * One row for each operator.
 * - `args(side)`: what follows the source. `side` registers a further input, so that the laws are checked on it too.
 * - `gives`: the output for 1, 2, 3, each 10 ms after the one before, and then the end. By default, those values.
 * - `ahead`: how many values it may read, beyond those that its first output `needs`, while its reader is busy.
 * - `opaque`: gets the inputs back from the outputs, for an operator that carries values of any kind.
 * - `bad`: argument lists that it must refuse.
 * - `inputs`: how the direct form takes the source and the others together.
 */
export const operatorRows = {
  transform: { args: () => [same], opaque: same, bad: [[], [1]] },
  tap: { args: () => [() => 'ignored'], opaque: same, bad: [[null]] },
  annotate: {
    args: () => [String],
    gives: [1, 2, 3].map(value => ({ value, annotation: `${value}` })),
    opaque: each(({ value }) => value),
    bad: [['name']],
  },
  annotateWithOp: {
    args: () => [Rx.Ops.count()],
    gives: [1, 2, 3].map(value => ({ value, annotation: value - 1 })),
    opaque: each(({ value }) => value),
    bad: [[{}]],
  },
  chunk: {
    args: () => [{ quantity: 2, elapsed: 100 }],
    gives: [[1, 2], [3]],
    needs: 2,
    opaque: values => values.flat(),
    bad: [
      [],
      [{}],
      [{ quantity: 0 }],
      [{ quantity: 1.5 }],
      [{ elapsed: -1 }],
      [{ elapsed: { seconds: 1 } }],
      [{ size: 2 }],
    ],
  },
  field: {
    args: () => ['x', { fallbackFieldValue: 0 }],
    gives: [0, 0, 0],
    bad: [[], ['x', { fallback: 1 }], ['x', { fallbackObject: 1 }]],
  },
  cloneFromFields: { opaque: same },
  scan: { args: () => [(_, value) => value, 0], opaque: same, bad: [[0, 0]] },
  flatten: { opaque: same },
  slidingWindow: {
    args: () => [1],
    gives: [[1], [2], [3]],
    opaque: values => values.flat(),
    bad: [[0], [Infinity], []],
  },
  withValue: { args: () => [{ initial: 0 }], opaque: same, bad: [[], [{ value: 0 }]] },
  filter: { args: () => [() => true], opaque: same, bad: [[true]] },
  drop: { args: () => [() => false], opaque: same, bad: [[]] },
  take: { args: () => [Infinity], opaque: same, bad: [[-1], ['1'], [NaN]] },
  takeWhile: { args: () => [async () => true], opaque: same, bad: [[]] },
  takeUntil: { args: side => [side(silent())], opaque: same, bad: [[], [5]] },
  skip: { args: () => [0], opaque: same, bad: [[0.5]] },
  distinctUntilChanged: { opaque: same, bad: [[1]] },
  sum: { gives: [1, 3, 6], bad: [[{ annotate: 1 }], [{ skip: true }]] },
  average: { gives: [1, 1.5, 2], bad: [[null]] },
  min: { args: () => [{ skipIdentical: false }], gives: [1, 1, 1], bad: [[{ skipIdentical: 'no' }]] },
  max: { bad: [[5]] },
  tally: { bad: [[{ countArrayItems: 0 }]] },
  count: { gives: [0, 1, 2] },
  rank: { args: () => [() => 'a'], opaque: same, bad: [[], [same, { emitEqual: true }]] },
  computeWithPrevious: { args: () => [(_, value) => value], opaque: same, bad: [[]] },
  interpolate: {
    args: () => [{ amount: 0.5 }],
    gives: [1, 1.5, 2.25],
    bad: [[{ amount: 2 }], [{ snapAt: -1 }], [{ easing: 'wobble' }], [{ limits: 'none' }]],
  },
  debounce: {
    args: () => [{ elapsed: 5 }],
    ahead: Infinity,
    opaque: same,
    bad: [[5], [{ elapsed: '5' }], [{ wait: 5 }]],
  },
  throttle: {
    args: () => [{ elapsed: 5 }],
    ahead: Infinity,
    opaque: same,
    bad: [[], [{}], [{ elapsed: 5, leading: false, trailing: false }]],
  },
  elapsed: { gives: [0, 10, 10] },
  rateLimit: { args: () => [{ quantity: 1e9, elapsed: 5 }], opaque: same, bad: [[{ quantity: 1 }], [{ elapsed: 1 }]] },
  timeout: { args: () => [{ mins: 1 }], opaque: same, bad: [[], [{}], [NaN]] },
  timeoutPing: { args: () => [{ millis: 4 }], opaque: same, bad: [[], [0], [{ millis: 1, abort: true }], [{ ms: 1 }]] },
  timeoutValue: {
    args: () => [{ interval: { mins: 1 }, value: 0 }],
    opaque: same,
    bad: [[{ interval: 1 }], [{ value: 1 }], [{ interval: 1, value: 1, fn: same }]],
  },
  progress: { args: () => [same, { every: 4 }], opaque: same, bad: [[], [same, { every: 0 }], [same, { total: -1 }]] },
  merge: { args: side => [[side([])]], inputs: 'list', opaque: same, bad: [[], [[5]]] },
  concat: { args: side => [[side([])]], inputs: 'list', opaque: same, bad: [[{}], [[null]]] },
  syncToArray: {
    args: side => [[side(Rx.From.count())]],
    inputs: 'list',
    gives: [1, 2, 3].map(value => [value, value - 1]),
    opaque: each(([value]) => value),
    bad: [[1]],
  },
  syncToObject: {
    args: side => [{ index: side(Rx.From.count()) }],
    inputs: 'record',
    gives: [1, 2, 3].map(source => ({ source, index: source - 1 })),
    opaque: each(({ source }) => source),
    bad: [[[]], [{ a: 1 }], [{ source: [] }], [{}, { label: 'a' }]],
  },
  combineLatestToArray: {
    args: () => [[Rx.From.value('x')], { onSourceDone: 'break' }],
    inputs: 'list',
    gives: [1, 2, 3].map(value => [value, 'x']),
    opaque: each(([value]) => value),
    bad: [[], [[], { onSourceDone: 'stop' }]],
  },
  combineLatestToObject: {
    args: side => [{ other: side(silent()) }, { onSourceDone: 'break', partial: true }],
    inputs: 'record',
    gives: [1, 2, 3].map(source => ({ source, other: undefined })),
    opaque: each(({ source }) => source),
    bad: [[Rx.manual()], [{}, { partial: 1 }]],
  },
  valueToPing: { args: () => [() => 'pong'], gives: ['pong', 'pong', 'pong'], bad: [[]] },
  transformConcurrent: {
    args: () => [async value => value, { concurrency: 2, buffer: 1 }],
    ahead: 2,
    opaque: same,
    bad: [[same], [same, {}], [same, { concurrency: 0 }], [1, { concurrency: 1 }]],
  },
  flatMap: { args: side => [value => side([value])], opaque: same, bad: [[], [same, { concurrency: 0 }]] },
  switchMap: { args: () => [value => [value]], opaque: same, bad: [[]] },
  prefetch: { args: () => [3], ahead: 3, opaque: same, bad: [[0]] },
  share: { opaque: same, bad: [[{ buffer: -1 }]] },
  split: { pick: branch(([first]) => first), opaque: same, bad: [[{ quantity: 0 }], [{ quantity: Infinity }], [2]] },
  splitLabelled: {
    args: () => [['a', 'b']],
    pick: branch(({ a }) => a),
    opaque: same,
    bad: [[[]], [['a', 'a']], [[1]]],
  },
  switcher: {
    args: () => [{ none: () => false, all: () => true }],
    pick: branch(({ all }) => all),
    opaque: same,
    bad: [[{}], [{ a: 1 }], [{ a: same }, { match: 'any' }]],
  },
  tapOps: { args: () => [Rx.Ops.count(), Rx.Ops.take(2)], opaque: same, bad: [[], [{}]] },
  tapProcess: { args: () => [same, async () => 'ignored'], opaque: same, bad: [[], [same, 1]] },
  tapStream: { args: () => [Rx.manual()], opaque: same, bad: [[], [Rx.From.count()]] },
  monitor: { args: () => [same, { every: 4 }], opaque: same, bad: [[], [same, { every: 0 }]] },
  mergeSorted: { args: side => [[side([])], () => 0], inputs: 'list', opaque: same, bad: [[], [[]], [[1], same]] },
  windowBy: {
    args: () => [{ time: same, size: 2 }],
    gives: [
      { start: 0, end: 2, key: undefined, value: [1] },
      { start: 2, end: 4, key: undefined, value: [2, 3] },
    ],
    needs: 2,
    bad: [[], [{ size: 1 }], [{ time: same }], [{ time: same, size: 0 }], [{ time: same, size: 1, reduce: same }]],
  },
  distinct: {
    args: () => [{ within: 0 }],
    opaque: same,
    bad: [[5], [{ key: 'id' }], [{ within: -1 }], [{ time: same }], [{ maximumKeys: 0 }]],
  },
  withLatest: {
    args: side => [side(silent()), { initial: 'x' }],
    gives: [1, 2, 3].map(value => [value, 'x']),
    opaque: each(([value]) => value),
    bad: [[], [5], [[], { start: 1 }]],
  },
  perKey: {
    args: () => [value => value === 2, Rx.Ops.skip(0), { buffer: 2, idle: { mins: 1 } }],
    gives: [1, 2, 3].map(value => ({ key: value === 2, value })),
    ahead: 2,
    opaque: each(({ value }) => value),
    bad: [[], [same], ['id', same], [same, same, { buffer: 0 }], [same, same, { idle: 0 }]],
  },
  joinBy: {
    args: side => [side([]), { left: AT_ZERO, right: AT_ZERO, within: 0, unmatched: 'left' }],
    gives: [1, 2, 3].map(left => ({ key: 0, left, right: undefined })),
    opaque: each(({ left }) => left),
    bad: [
      [],
      [[]],
      [[], { left: AT_ZERO, right: AT_ZERO }],
      [[], { left: AT_ZERO, within: 1 }],
      [[], { left: AT_ZERO, right: { key: same }, within: 1 }],
      [[], { left: AT_ZERO, right: AT_ZERO, within: 1, unmatched: true }],
    ],
  },
  catchError: { args: () => [error => Promise.reject(error)], opaque: same, bad: [[[]]] },
};

/** An operator's three forms, each a function of the source and the row's arguments. */
export function formsOf(name) {
  const { inputs, pick = same } = operatorRows[name];
  const direct = {
    list: (source, others, ...rest) => Rx[name]([source, ...others], ...rest),
    record: (source, others, ...rest) => Rx[name]({ source, ...others }, ...rest),
  };
  return {
    direct: (source, args) => pick((direct[inputs] ?? Rx[name])(source, ...args)),
    ops: (source, args) => pick(Rx.run(source, Rx.Ops[name](...args))),
    wrapped: (source, args) => pick(Rx.wrap(source)[name](...args)),
  };
}
