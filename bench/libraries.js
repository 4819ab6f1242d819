// How each library is asked to do the same steps, the way its own docs show. Each is loaded only by its own contestant.
// A step is ['map', fn], ['filter', fn] or ['sum'].

import { pullrx } from './work.js';

const add = (total, value) => total + value;

/** For libraries with no scan. */
function runningSum() {
  let total = 0;
  return value => (total += value);
}

const build = (steps, operators) => steps.map(([kind, fn]) => operators[kind](fn));

async function iterOps(pipeName) {
  const library = await import('iter-ops');
  const operators = { map: library.map, filter: library.filter, sum: () => library.map(runningSum()) };
  return {
    iterate: (source, steps) => library[pipeName](source, ...build(steps, operators)),
    reduce: (source, steps, fn) => library[pipeName](source, ...build(steps, operators), library.reduce(fn, 0)).first,
  };
}

export const libraries = {
  async pullrx() {
    const Rx = await pullrx();
    const operators = { map: Rx.Ops.transform, filter: Rx.Ops.filter, sum: () => Rx.Ops.sum() };
    const iterate = (source, steps) => Rx.run(source, ...build(steps, operators));
    return {
      iterate,
      reduce: (source, steps, fn) => Rx.reduce(iterate(source, steps), fn, 0),
      push(steps, handler) {
        const source = Rx.manual();
        iterate(source, steps).onValue(handler);
        return value => source.set(value);
      },
    };
  },
  async ix() {
    const { from, reduce } = await import('ix/asynciterable');
    const { map, filter, scan } = await import('ix/asynciterable/operators');
    const operators = { map, filter, sum: () => scan({ callback: add, seed: 0 }) };
    const iterate = (source, steps) => from(source).pipe(...build(steps, operators));
    return { iterate, reduce: (source, steps, callback) => reduce(iterate(source, steps), { callback, seed: 0 }) };
  },
  'iter-ops': () => iterOps('pipeAsync'),
  'iter-ops, synchronous pipe': () => iterOps('pipeSync'),
  async 'iter-ops, synchronous pipe, for of'() {
    const { iterate } = await iterOps('pipeSync');
    return {
      reduce(source, steps, fn) {
        let result = 0;
        for (const value of iterate(source, steps)) result = fn(result, value);
        return result;
      },
    };
  },
  async 'streaming-iterables'() {
    const { pipeline, map, filter, reduce } = await import('streaming-iterables');
    const iterate = (source, steps) =>
      pipeline(() => source, ...build(steps, { map, filter, sum: () => map(runningSum()) }));
    return { iterate, reduce: (source, steps, fn) => reduce(fn, 0, iterate(source, steps)) };
  },
  async RxJS() {
    const { from, map, filter, scan, reduce, lastValueFrom, Subject } = await import('rxjs');
    const operators = { map, filter, sum: () => scan(add, 0) };
    return {
      reduce: (source, steps, fn) => lastValueFrom(from(source).pipe(...build(steps, operators), reduce(fn, 0))),
      push(steps, handler) {
        const subject = new Subject();
        subject.pipe(...build(steps, operators)).subscribe(handler);
        return value => subject.next(value);
      },
    };
  },
  async Effect() {
    const [Effect, Stream] = await Promise.all([import('effect/Effect'), import('effect/Stream')]);
    const operators = {
      map: fn => Stream.map(fn),
      filter: fn => Stream.filter(fn),
      sum: () => Stream.scan(() => 0, add),
    };
    const open = source =>
      Array.isArray(source) ? Stream.fromIterable(source) : Stream.fromAsyncIterable(source, error => error);
    const stream = (source, steps) => open(source).pipe(...build(steps, operators));
    return {
      iterate: (source, steps) => Stream.toAsyncIterable(stream(source, steps)),
      reduce: (source, steps, fn) => Effect.runPromise(Stream.runFold(stream(source, steps), () => 0, fn)),
    };
  },
  async 'Node Readable'() {
    const { Readable } = await import('node:stream');
    const apply = (readable, [kind, fn]) => (kind === 'sum' ? readable.map(runningSum()) : readable[kind](fn));
    const iterate = (source, steps) => steps.reduce(apply, Readable.from(source));
    return { iterate, reduce: (source, steps, fn) => iterate(source, steps).reduce(fn, 0) };
  },
};
