import { Readable } from 'node:stream';
import { drain, generate, mix, numbers, pullrx } from '../work.js';

const items = 50_000;
const values = numbers(items);
const double = async value => value * 2;
const concurrency = 16;
const halves = () => [generate(items / 2), generate(items / 2)];

/** A contestant that loads modules, and then does `work` with their exports. */
const using = (modules, work) => async () => {
  const library = Object.assign(
    {},
    ...(await Promise.all(modules.map(name => (name === 'pullrx' ? pullrx() : import(name))))),
  );
  return () => work(library);
};

const IX = ['ix/asynciterable'];
const effect = work => async () => {
  const [Effect, Stream] = await Promise.all([import('effect/Effect'), import('effect/Stream')]);
  const open = source => Stream.fromAsyncIterable(source, error => error);
  return () => work({ Effect, Stream, open });
};

/** For RxJS, which pushes and so cannot feed a `for await`. */
const collected = (rxjs, observable, weigh = value => value) =>
  rxjs.lastValueFrom(observable.pipe(rxjs.reduce((sum, value) => mix(sum, weigh(value)), 0)));

/** Libraries differ in which combinations they see on the way, but all must end on the same one. */
async function lastOf(pairs) {
  let last;
  for await (const pair of pairs) last = pair;
  return last.join();
}

const total = chunk => chunk.reduce(mix, 0);

export const concurrent = {
  'transformConcurrent, 16 at once': {
    items,
    targets: { 'p-map, pMapIterable': 1, 'p-map, whole array': 1, 'streaming-iterables': 1 },
    contestants: {
      pullrx: using(['pullrx'], Rx => drain(Rx.transformConcurrent(values, double, { concurrency }))),
      'p-map, pMapIterable': using(['p-map'], ({ pMapIterable }) =>
        drain(pMapIterable(values, double, { concurrency })),
      ),
      'p-map, whole array': using(['p-map'], async ({ default: pMap }) =>
        total(await pMap(values, double, { concurrency })),
      ),
      'streaming-iterables': using(['streaming-iterables'], ({ parallelMap }) =>
        drain(parallelMap(concurrency, double, values)),
      ),
      'iter-ops, unordered': using(['iter-ops'], ({ pipeAsync, map, waitRace }) =>
        drain(pipeAsync(values, map(double), waitRace(concurrency))),
      ),
      'RxJS, unordered push': using(['rxjs'], rxjs =>
        collected(rxjs, rxjs.from(values).pipe(rxjs.mergeMap(double, concurrency))),
      ),
      Effect: effect(({ Effect, Stream }) =>
        drain(
          Stream.toAsyncIterable(
            Stream.mapEffect(Stream.fromIterable(values), value => Effect.promise(() => double(value)), {
              concurrency,
            }),
          ),
        ),
      ),
      'Node Readable': () => () => drain(Readable.from(values).map(double, { concurrency })),
      'hand-written loop': () => async () => {
        let [next, checksum] = [0, 0];
        const worker = async () => {
          while (next < items) checksum = mix(await double(values[next++]), checksum);
        };
        await Promise.all(Array.from({ length: concurrency }, worker));
        return checksum;
      },
    },
  },
  'merge of two generators': {
    items,
    targets: { 'streaming-iterables': 1, 'streaming-iterables, strict turns': 1, ix: 1, Effect: 1 },
    contestants: {
      pullrx: using(['pullrx'], Rx => drain(Rx.merge(halves()))),
      'streaming-iterables': using(['streaming-iterables'], ({ parallelMerge }) => drain(parallelMerge(...halves()))),
      'streaming-iterables, strict turns': using(['streaming-iterables'], ({ merge }) => drain(merge(...halves()))),
      ix: using(IX, ({ merge }) => drain(merge(...halves()))),
      Effect: effect(({ Stream, open }) => drain(Stream.toAsyncIterable(Stream.merge(...halves().map(open))))),
      'RxJS, push': using(['rxjs'], rxjs => collected(rxjs, rxjs.merge(...halves()))),
      'hand-written loop': () => async () => total(await Promise.all(halves().map(half => drain(half)))),
    },
  },
  'combineLatestToArray of two generators': {
    items,
    targets: { ix: 1, Effect: 1 },
    contestants: {
      pullrx: using(['pullrx'], Rx => lastOf(Rx.combineLatestToArray(halves()))),
      ix: using(IX, ({ combineLatest }) => lastOf(combineLatest(...halves()))),
      Effect: effect(({ Stream, open }) => lastOf(Stream.toAsyncIterable(Stream.zipLatest(...halves().map(open))))),
      'RxJS, push': using(['rxjs'], async rxjs => (await rxjs.lastValueFrom(rxjs.combineLatest(halves()))).join()),
      'hand-written loop': () => async () => {
        let latest = [];
        const follow = async (half, index) => {
          for await (const value of half) latest = index ? [latest[0], value] : [value, latest[1]];
        };
        await Promise.all(halves().map(follow));
        return latest.join();
      },
    },
  },
  'timed chunk of a generator, 100 or one second': {
    items,
    targets: { 'streaming-iterables': 1, ix: 1, Effect: 1 },
    contestants: {
      pullrx: using(['pullrx'], Rx => drain(Rx.chunk(generate(items), { quantity: 100, elapsed: 1000 }), total)),
      'streaming-iterables': using(['streaming-iterables'], ({ batchWithTimeout }) =>
        drain(batchWithTimeout(100, 1000, generate(items)), total),
      ),
      ix: using(['ix/asynciterable/operators'], ({ bufferCountOrTime }) =>
        drain(bufferCountOrTime(100, 1000)(generate(items)), total),
      ),
      Effect: effect(({ Stream, open }) =>
        drain(Stream.toAsyncIterable(Stream.groupedWithin(open(generate(items)), 100, 1000)), total),
      ),
      'RxJS, push': using(['rxjs'], rxjs =>
        collected(rxjs, rxjs.from(generate(items)).pipe(rxjs.bufferTime(1000, null, 100)), total),
      ),
      'hand-written loop, no timer': () => async () => {
        let [chunk, checksum] = [[], 0];
        for await (const value of generate(items))
          if (chunk.push(value) === 100) [chunk, checksum] = [[], mix(checksum, total(chunk))];
        return checksum;
      },
    },
  },
};
