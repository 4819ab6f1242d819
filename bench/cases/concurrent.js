import { Readable } from 'node:stream';
import { drain, generate, mix, numbers, pullrx } from '../work.js';

const items = 50_000;
const values = numbers(items);
const double = async value => value * 2;
const concurrency = 16;

/** A contestant that loads a module, and then does `work` with its exports. */
const using = (name, work) => async () => {
  const library = await (name === 'pullrx' ? pullrx() : import(name));
  return () => work(library);
};

const effect = work => async () => {
  const [Effect, Stream] = await Promise.all([import('effect/Effect'), import('effect/Stream')]);
  const open = source =>
    Array.isArray(source) ? Stream.fromIterable(source) : Stream.fromAsyncIterable(source, error => error);
  return () => work({ Effect, Stream, open });
};

const folded = (rxjs, observable, fold) => rxjs.lastValueFrom(observable.pipe(rxjs.reduce(fold, 0)));

/** A loop is raced against loops, and a sink against sinks. */
const loopAndSink = (title, { make, fold, loops, sinks, targets }) => ({
  [`${title}, for await`]: { items, contestants: { pullrx: using('pullrx', Rx => drain(make(Rx), fold)), ...loops } },
  [`${title}, reduce`]: {
    items,
    targets,
    contestants: { pullrx: using('pullrx', Rx => Rx.reduce(make(Rx), fold, 0)), ...sinks },
  },
});

const sum = (total, value) => (total + value) | 0;

function mapping(kind, source) {
  const mapped = (Rx, ordered) => Rx.transformConcurrent(source(), double, { concurrency, ordered });
  return {
    [`transformConcurrent of ${kind}, in order, for await`]: {
      items,
      targets: { 'p-map, pMapIterable': 1 },
      contestants: {
        pullrx: using('pullrx', Rx => drain(mapped(Rx, true))),
        'p-map, pMapIterable': using('p-map', ({ pMapIterable }) =>
          drain(pMapIterable(source(), double, { concurrency })),
        ),
        'streaming-iterables': using('streaming-iterables', ({ parallelMap }) =>
          drain(parallelMap(concurrency, double, source())),
        ),
        Effect: effect(({ Effect, Stream, open }) => {
          const call = value => Effect.promise(() => double(value));
          return drain(Stream.toAsyncIterable(Stream.mapEffect(open(source()), call, { concurrency })));
        }),
        'Node Readable': () => () => drain(Readable.from(source()).map(double, { concurrency })),
      },
    },
    [`transformConcurrent of ${kind}, in order, to an array`]: {
      items,
      contestants: {
        pullrx: using('pullrx', async Rx => (await Rx.toArray(mapped(Rx, true))).reduce(mix, 0)),
        'p-map': using('p-map', async ({ default: pMap }) =>
          (await pMap(source(), double, { concurrency })).reduce(mix, 0),
        ),
      },
    },
    [`transformConcurrent of ${kind}, in any order, reduce`]: {
      items,
      contestants: {
        pullrx: using('pullrx', Rx => Rx.reduce(mapped(Rx, false), sum, 0)),
        'iter-ops': using(
          'iter-ops',
          ({ pipeAsync, map, waitRace, reduce }) =>
            pipeAsync(source(), map(double), waitRace(concurrency), reduce(sum, 0)).first,
        ),
        RxJS: using('rxjs', rxjs => folded(rxjs, rxjs.from(source()).pipe(rxjs.mergeMap(double, concurrency)), sum)),
      },
    },
  };
}

const halves = () => [generate(items / 2, 0, 2), generate(items / 2, 1, 2)];

/** Libraries interleave differently, but each input must keep its order. Even values get 15 bits, and odd ones 15. */
const mixEach = (checksum, value) =>
  value & 1
    ? (checksum & 0x7fff) | ((mix(checksum >> 15, value) & 0x7fff) << 15)
    : (checksum & ~0x7fff) | (mix(checksum, value) & 0x7fff);

/** They also see different pairs on the way. The sum of a pair must rise each time, and all must end on the same one. */
const rising = (previous, pair) => (pair[0] + pair[1] > previous ? pair[0] + pair[1] : NaN);

const mixChunk = (checksum, chunk) => chunk.reduce(mix, checksum);

export const concurrent = {
  ...mapping('an array', () => values),
  ...mapping('a generator', () => generate(items)),
  ...loopAndSink('merge of two generators', {
    make: Rx => Rx.merge(halves()),
    fold: mixEach,
    targets: { RxJS: 0.75 },
    loops: {
      'streaming-iterables': using('streaming-iterables', ({ parallelMerge }) =>
        drain(parallelMerge(...halves()), mixEach),
      ),
      'streaming-iterables, strict turns': using('streaming-iterables', ({ merge }) =>
        drain(merge(...halves()), mixEach),
      ),
      ix: using('ix/asynciterable', ({ merge }) => drain(merge(...halves()), mixEach)),
      Effect: effect(({ Stream, open }) => drain(Stream.toAsyncIterable(Stream.merge(...halves().map(open))), mixEach)),
    },
    sinks: { RxJS: using('rxjs', rxjs => folded(rxjs, rxjs.merge(...halves()), mixEach)) },
  }),
  ...loopAndSink('combineLatestToArray of two generators', {
    make: Rx => Rx.combineLatestToArray(halves()),
    fold: rising,
    targets: { RxJS: 0.67 },
    loops: {
      ix: using('ix/asynciterable', ({ combineLatest }) => drain(combineLatest(...halves()), rising)),
      Effect: effect(({ Stream, open }) =>
        drain(Stream.toAsyncIterable(Stream.zipLatest(...halves().map(open))), rising),
      ),
    },
    sinks: { RxJS: using('rxjs', rxjs => folded(rxjs, rxjs.combineLatest(halves()), rising)) },
  }),
  ...loopAndSink('timed chunk of a generator', {
    make: Rx => Rx.chunk(generate(items), { quantity: 100, elapsed: 1000 }),
    fold: mixChunk,
    loops: {
      'streaming-iterables': using('streaming-iterables', ({ batchWithTimeout }) =>
        drain(batchWithTimeout(100, 1000, generate(items)), mixChunk),
      ),
      ix: using('ix/asynciterable/operators', ({ bufferCountOrTime }) =>
        drain(bufferCountOrTime(100, 1000)(generate(items)), mixChunk),
      ),
      Effect: effect(({ Stream, open }) =>
        drain(Stream.toAsyncIterable(Stream.groupedWithin(open(generate(items)), 100, 1000)), mixChunk),
      ),
    },
    sinks: {
      RxJS: using('rxjs', rxjs =>
        folded(rxjs, rxjs.from(generate(items)).pipe(rxjs.bufferTime(1000, null, 100)), mixChunk),
      ),
    },
  }),
};
