// A program written against pullrx 0.1.0. Never edit it: if it fails, the package has broken a released program.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';
import * as Rx from 'pullrx';
import { type ColourOptions, interpolator } from 'pullrx/colour';
import * as Flow from 'pullrx/flow';
import { toIx } from 'pullrx/ix';
import * as Files from 'pullrx/node';
import * as Numbers from 'pullrx/numbers';
import * as Redis from 'pullrx/redis';
import { createClient } from 'redis';

// A later release may give a subtype, so these check assignability. `any` and `never` would pass that, and are refused.
type Vague<T> = 0 extends 1 & T ? true : [T] extends [never] ? true : false;
type Precise<T> = Vague<T> extends true ? [tooVague: never] : [];

/** Checks a value's type and, if a value is expected, the value too. */
const is =
  <Expected,>(...expected: Expected[]) =>
  <Actual extends Expected>(actual: Actual, ..._: Precise<Actual>) => {
    if (expected.length) assert.deepEqual(actual, expected[0]);
  };

/** Checks the type of a stream's values, and all the values. */
const gives =
  <Expected,>(...expected: Expected[]) =>
  async <Actual extends Expected>(stream: AsyncIterable<Actual>, ..._: Precise<Actual>) => {
    const values: Actual[] = [];
    for await (const value of stream) values.push(value);
    assert.deepEqual(values, expected);
  };

const { From, Ops } = Rx;
const { signal } = new AbortController();
type Row = { id: number; name?: string };
const [ada, anonymous]: Row[] = [{ id: 1, name: 'Ada' }, { id: 2 }];
const rows: Rx.Stream<Row> = From.iterator([ada, anonymous]);
const numbers = [3, 1, 5];
const long: Rx.Interval = { millis: 1, secs: 1, mins: 1, hours: 1 };

// Sources
const everyKind: Rx.Source<number>[] = [
  new Set([1]),
  [Promise.resolve(2)],
  Promise.resolve(3),
  [4].values(),
  Readable.from([5]),
  new ReadableStream<number>({
    start(controller) {
      controller.enqueue(6);
      controller.close();
    },
  }),
  (async function* () {
    yield 7;
  })(),
];
await gives(1, 2, 3, 4, 5, 6, 7)(Rx.concat(everyKind));

const pace: Rx.PaceOptions = { interval: 1, signal };
const array: Rx.ArrayStream<number> = From.array(numbers, pace);
await gives(3, 1, 5)(array);
is(true)(array.isDone());
await gives(5, 6)(From.count({ amount: 2, offset: 5, ...pace } satisfies Rx.CountOptions));
await gives(1)(From.iterator<number>([1], pace));
const seven: Rx.SourceFunction<number> = abort => {
  if (signal.aborted) abort('why');
  return 7;
};
const repeats: Rx.FuncOptions = { interval: 1, predelay: 1, maximumRepeats: 2, signal };
await gives(7, 7)(From.func(seven, repeats));
await gives(7)(From.func(seven, { loop: false }));
const iterator = numbers.values();
is(3)(await Rx.takeNextValue(Rx.borrow(iterator), long));
await gives(1, 5)(Rx.borrow(iterator));

const push: Rx.PushOptions = { buffer: 10, overflow: 'drop-oldest', signal };
const manual: Rx.Manual<string> = Rx.manual<string>(push);
const messages: Rx.Message<string>[] = [];
const subscription: Rx.SubscribeOptions = { onError: assert.ifError, onDone: () => {}, signal };
manual.on(message => messages.push(message));
const leave: () => void = manual.onValue(text => is<string>()(text), subscription);
manual.set('a');
await manual.write('b');
leave();
manual.ping();
manual.dispose('why');
await Flow.sleep(1);
is<unknown[]>(['a', 'b', 'why'])(messages.map(each => (each.signal === 'done' ? each.context : each.value)));
is(true)(manual.isDisposed());

const value: Rx.Value<Row> = From.value(ada, push);
const target: Rx.Settable<Row> = value;
target.set(anonymous);
is(anonymous)(value.last());
is<[boolean, string, number]>([true, 'a', 1])([
  From.boolean(true).last(),
  From.string('a').last(),
  From.number(1).last(),
]);
is<number | undefined>(undefined)(From.number(undefined, push).last());
const doubled: Rx.StreamWithLast<number> = From.derived(({ a }) => a * 2, { a: From.number(2) });
is(4)(doubled.last());
const list: Rx.ArrayObject<number> = From.arrayObject([0], push);
list.set([1, 2]);
list.push(3);
list.setAt(0, 4);
list.insertAt(1, 5);
list.deleteAt(2);
is(1)(list.deleteWhere(each => each === 3));
is([4, 5])(list.last());

const emitter = new EventEmitter();
const listening: Rx.EventOptions = { ...push, end: 'close', capture: false, passive: true, once: false };
const heard = gives('hello')(From.event<string>(emitter, 'line', undefined, listening));
const width = From.eventField(emitter, 'resize', 'width', 0, listening);
emitter.emit('line', 'hello');
emitter.emit('resize', { width: 9 });
emitter.emit('close');
await heard;
is(9)(width.last());
function produce(producer: Rx.Producer<number>) {
  producer.set(1);
  producer.dispose();
  return () => {};
}
await gives(1)(From.observable(produce, push));

// Shape
await gives('1', '2')(Rx.transform<Row, Promise<string>>(rows, async row => String(row.id)));
await gives(ada, anonymous)(Rx.tap(rows, row => row.id));
await gives<Rx.Annotated<number, string>>({ value: 1, annotation: '1' })(Rx.annotate([1], each => each.toFixed()));
await gives<Rx.Annotated<number, number | undefined>>({ value: 1, annotation: 1 })(Rx.annotateWithOp([1], Ops.max()));
const fieldName: Rx.FieldName<Row> = 'id';
const fallbacks: Rx.FieldOptions<'name', string> = { fallbackObject: { name: 'nobody' }, fallbackFieldValue: '?' };
await gives<Rx.FieldOf<Row, 'id'>>(1, 2)(Rx.field(rows, fieldName));
await gives('Ada', 'nobody')(Rx.field(rows, 'name', fallbacks));
await gives<Rx.Fields<{ x: number; move(): void }>>({ x: 1 })(Rx.cloneFromFields([{ x: 1, move() {} }]));
await gives('>3', '>31', '>315')(Rx.scan<number, string>(numbers, (text, each) => text + each, '>'));
await gives<Rx.Flat<number[]>>(1, 2, 3)(Rx.flatten([[1, 2], [3]]));
await gives([3, 1], [1, 5])(Rx.slidingWindow(numbers, 2));
is<Row | null>(null)(Rx.withValue(rows, { initial: null } satisfies Rx.WithValueOptions<null>).last());
const chunking: Rx.ChunkOptions = { quantity: 2, elapsed: long, returnRemainder: false };
await gives([3, 1])(Rx.chunk(numbers, chunking));

// Filters
const isLarge: Rx.Predicate<number> = each => each > 2;
const sameSize: Rx.Equality<number> = (a, b) => isLarge(a) === isLarge(b);
await gives('a')(Rx.filter(['a', 1], (each): each is string => typeof each === 'string'));
await gives(1)(Rx.drop(['a', 1], (each): each is string => typeof each === 'string'));
await gives(1)(Rx.take(Rx.skip(numbers, 1), 1));
await gives(3)(Rx.takeWhile(numbers, isLarge));
await gives(3, 1)(Rx.distinctUntilChanged([3, 4, 1], sameSize));
await gives(3, 1, 5)(Rx.takeUntil(Rx.takeUntil(numbers, signal), Rx.manual()));

// Maths
const annotated: Rx.FigureOptions<true> = { annotate: true, skipIdentical: false };
await gives<Rx.Figure<number, 'sum', true>>({ value: 2, sum: 2 })(Rx.sum([2], annotated));
await gives(3, 2, 3)(Rx.average(numbers));
await gives(3, 1)(Rx.min(numbers));
await gives(3, 5)(Rx.max(numbers));
await gives(1)(Rx.tally([numbers], { countArrayItems: false } satisfies Rx.TallyOptions));
await gives(0, 1)(Rx.count(rows));
const ranker: Rx.Ranker<number> = (a, b) => (a > b ? 'a' : a < b ? 'b' : 'eq');
await gives(3, 3, 5)(Rx.rank([3, 3, 1, 5], ranker, { emitEqualRanked: true } satisfies Rx.RankOptions));
const add: Rx.Computation<number> = (a, b) => a + b;
await gives(3, 4, 9)(Rx.computeWithPrevious(numbers, add));
const shaping: Numbers.InterpolateOptions = { limits: 'clamp', easing: 'linear', transform: amount => amount };
const halfway: Rx.InterpolateStreamOptions = { amount: 0.5, snapAt: 0.99, ...shaping };
await gives(0, 4)(Rx.interpolate([0, 8], halfway));

// Time
const debouncing: Rx.DebounceOptions = { elapsed: long, maximumWait: long };
const throttling: Rx.ThrottleOptions = { elapsed: 1, leading: true, trailing: true };
const rate: Rx.RateLimitOptions = { quantity: 5, elapsed: 1 };
const standIn: Rx.TimeoutValueOptions<string> = { interval: 1, value: 'idle', repeat: true };
const pinging: Rx.TimeoutPingOptions = { millis: 1, abort: signal };
const reporting: Rx.ProgressOptions = { every: long, total: 3 };
await gives(5)(Rx.debounce(numbers, debouncing));
await gives(1)(Rx.throttle([1], throttling));
await gives(3, 1, 5)(Rx.rateLimit(numbers, rate));
await gives(0)(Rx.elapsed(['a']));
await gives<number | string>('idle', 'idle')(Rx.take(Rx.timeoutValue(Rx.manual<number>(), standIn), 2));
await gives(7, 7)(Rx.take(Rx.timeoutPing(From.func(seven, { manual: true }), pinging), 2));
await assert.rejects(Rx.toArray(Rx.timeout(Rx.manual(), 1)), Rx.TimeoutError);
const reports: Rx.Progress[] = [];
await gives(3, 1, 5)(Rx.progress(numbers, report => reports.push(report), reporting));
is<unknown[]>([[3, 3, true]])(reports.map(({ count, total, done }) => [count, total, done]));

// Several inputs
const pair = [[1], ['a']] as const satisfies Rx.SourceList;
const labelled = { id: [1], name: ['a'] } satisfies Rx.SourceRecord;
const combining: Rx.CombineLatestOptions<false> = { partial: false, onSourceDone: 'allow' };
await gives<Rx.ValueOf<(typeof pair)[number]>>(1, 'a')(Rx.merge(pair));
await gives<[number, string]>([1, 'a'])(Rx.syncToArray(pair));
await gives({ id: 1, name: 'a' })(Rx.syncToObject(labelled));
await gives<[number, string]>([1, 'a'])(Rx.combineLatestToArray(pair, combining));
const combined: Rx.Combined<typeof labelled, false> = Rx.combineLatestToObject(labelled, combining);
await gives<Rx.LatestValues<typeof labelled, false>>({ id: 1, name: 'a' })(combined);
await gives(7, 7)(Rx.valueToPing<number>(rows, seven));

// Concurrency, fan-out and errors
const task: Rx.Task<Row, Promise<number>> = async (row, context: Rx.CallContext) =>
  context.signal.aborted ? -1 : row.id + context.index;
const concurrently: Rx.ConcurrentOptions = { concurrency: 2, ordered: true, buffer: 2 };
const retries: Rx.RetryOptions = {
  attempts: 2,
  delay: 1,
  maximumDelay: { millis: 2 },
  when: (_, attempt) => attempt < 2,
};
await gives(1, 3)(Rx.transformConcurrent(rows, Rx.retrying(task, retries), concurrently));
await gives<Rx.InnerValue<number[]>>(
  1,
  2,
)(Rx.flatMap(rows, row => [row.id], { concurrency: 1 } satisfies Rx.FlatMapOptions));
await gives(2)(Rx.switchMap([1], async each => each * 2));
await gives(3, 1, 5)(Rx.share(Rx.prefetch(numbers, 2), { buffer: 1 } satisfies Rx.ShareOptions));
const branching: Rx.BranchOptions = { buffer: 10 };
const splitting: Rx.SplitOptions = { quantity: 2, ...branching };
const switching: Rx.SwitcherOptions = { match: 'all', ...branching };
await Promise.all(Rx.split(numbers, splitting).map(branch => gives(3, 1, 5)(branch)));
await gives(3, 1, 5)(Rx.splitLabelled(numbers, ['only'], branching).only);
await gives(3, 5)(Rx.switcher(numbers, { large: isLarge }, switching).large);
const failed = Rx.manual<number>();
failed.fail(new Error('failed'));
await gives<number | string>('caught')(Rx.catchError(failed, () => ['caught']));
const small = Rx.manual<number>({ buffer: 1, overflow: 'error' });
const slow = Rx.forEach(small, () => Flow.sleep(1));
for (const each of [1, 2, 3, 4]) small.set(each);
await assert.rejects(slow, Rx.BufferOverflowError);

// Sinks
const sinking: Rx.SinkOptions = { signal };
const collecting: Rx.CollectOptions = { limit: 2, maximumWait: long, signal };
const filling: Rx.ToArrayOptions<null, 'fill'> = { ...collecting, underThreshold: 'fill', fillValue: null };
is<(number | null)[]>([1, null])(await Rx.toArray([1], filling));
is([3, 1])(await Rx.toArrayOrThrow(numbers, collecting));
is(3)(await Rx.reduce(rows, (total, row) => total + row.id, 0, sinking));
await Rx.forEach(rows, row => is<Row>()(row), sinking);
const generator: AsyncGenerator<Row> = Rx.toGenerator(rows);
await gives(ada, anonymous)(generator);

// Composition
const unchanged: Rx.Unchanged[] = [
  Ops.debounce(debouncing),
  Ops.throttle(throttling),
  Ops.rateLimit(rate),
  Ops.timeout(long),
  Ops.timeoutPing(long),
  Ops.progress(() => {}, reporting),
  Ops.prefetch(1),
  Ops.share(),
  Ops.skip(0),
  Ops.take(1),
  Ops.takeUntil(signal),
];
await gives(1)(Rx.run([1], ...unchanged));
const ids: Rx.StreamOperator<Row, number> = Ops.field('id');
const own: Rx.Operator<number, string> = async function* (source) {
  for await (const each of source) yield each.toFixed();
};
await gives('1', '2')(rows.pipe(ids, own));
await gives(4)(
  Rx.run(
    rows,
    Ops.filter(row => row.id > 0),
    Ops.drop(row => row.id > 1),
    Ops.takeWhile(row => row.id > 0),
    Ops.cloneFromFields(),
    Ops.tap(row => row.id),
    Ops.transformConcurrent(async row => row.id, concurrently),
    Ops.concat([[2]]),
    Ops.distinctUntilChanged(),
    Ops.computeWithPrevious((a, b) => a + b),
    Ops.slidingWindow(2),
    Ops.flatten(),
    Ops.scan((total, each) => total + each, 0),
    Ops.chunk({ quantity: 2 }),
    Ops.flatMap(both => both.slice(1)),
    Ops.switchMap(each => [each]),
    Ops.annotate(each => each.toFixed()),
    Ops.rank((a, b) => (a.value > b.value ? 'a' : 'b')),
    Ops.transform(({ annotation }) => Number(annotation)),
    Ops.catchError(() => [0]),
    Ops.interpolate(halfway),
  ),
);
await gives(0)(Rx.run([2], Ops.sum(), Ops.average(), Ops.min(), Ops.max(), Ops.tally(), Ops.count(), Ops.elapsed()));
await gives(7)(Rx.run([1], Ops.annotateWithOp(Ops.sum()), Ops.valueToPing(seven), Ops.merge([])));
await gives<number | null>(1)(Rx.run([1], Ops.timeoutValue({ interval: long, fn: () => null })));
await gives<[[number, string], boolean]>([[1, 'a'], true])(
  Rx.run([1], Ops.syncToArray([['a']]), Ops.combineLatestToArray([[true]])),
);
const naming: Rx.NameOptions<'id'> = { name: 'id' };
await gives({ id: 1, name: 'a' })(Rx.run([1], Ops.syncToObject({ name: ['a'] }, naming)));
await gives({ source: 1, name: 'a' })(Rx.run([1], Ops.combineLatestToObject({ name: ['a'] })));
const branches: Rx.Kept<Rx.Stream<number>[]> = Ops.split({ quantity: 1 })([1]);
await gives(1)(branches[0]);
await gives(1)(Rx.run([1], Ops.splitLabelled(['only'])).only);
await gives(ada)(Rx.run(rows, Ops.switcher({ first: row => row.id === 1 })).first);
is<Row | null>(null)(Rx.run(rows, Ops.withValue({ initial: null })).last());

const wrapped: Rx.Wrapped<Row> = Rx.wrap(rows);
const widened: Rx.Wrapped<{ id: number }> = wrapped;
is([[1, 3]])(await widened.field('id').sum().chunk({ quantity: 2 }).toArray());
is(4)(await wrapped.transformConcurrent(task, concurrently).reduce((a, b) => a + b, 0));
is<[Row, string]>([ada, 'a'])(await wrapped.syncToArray([['a']]).takeNextValue());
const lengths = Rx.writable(
  Rx.manual<string>(),
  Ops.transform(word => word.length),
);
const next = Rx.takeNextValue(lengths);
lengths.set('four');
is(4)(await next);
{
  using first = Rx.manual();
  await using second = Rx.manual();
  assert(first instanceof Rx.Stream && second instanceof Rx.Stream);
}

// Node's streams, files and ix
is([1, 2, 3])(await pipeline(Readable.from([[1, 2], [3]]), Rx.flatten<number[]>, all => Rx.toArray<number>(all)));
assert.deepEqual(await Readable.from(rows).toArray(), [ada, anonymous]);
const writing: Files.WriteOptions = { append: true, signal };
const reading: Files.LinesOptions = { encoding: 'utf-8', maximumLineLength: 100, signal };
const invalid: Files.InvalidLine[] = [];
const parsing: Files.JsonLinesOptions = { ...reading, onInvalid: error => invalid.push(error) };
const file: Files.LineInput & Files.LineOutput = pathToFileURL('rows-0.1.0.jsonl');
await Files.writeJsonLines(rows, file);
await Files.writeLines(['not JSON'], 'rows-0.1.0.jsonl', writing);
await gives(ada, anonymous)(Files.jsonLines<Row>(file, parsing));
is<unknown[]>([[3, 'not JSON']])(invalid.map(({ line, text }) => [line, text]));
const through = new PassThrough();
await Promise.all([Files.writeLines(['a', 1, true], through), gives('a', '1', 'true')(Files.lines(through, reading))]);
await gives('a', 'b')(Files.lines(Buffer.from('a\r\nb')));
await gives(ada, anonymous)(toIx(rows));

// Numbers, flow and colour
const easingName: Numbers.EasingName = 'quadIn';
const easing: Numbers.Easing = amount => amount;
const point: Numbers.Point = { x: 2, y: 4, z: 6 };
const stepped: Numbers.Interpolator = Numbers.interpolatorStepped(0.5, 0, 10, 0.5, shaping);
is([5, 5, 5])([
  Numbers.interpolate(0.5, 0, 10, shaping),
  Numbers.interpolate(0, 10)(0.5),
  Numbers.interpolate(0.5)(0, 10),
]);
is([5, 20])([stepped(), stepped(20, 0)]);
is(10)(Numbers.interpolatorInterval(0 satisfies Numbers.Interval, 0, 10, shaping)());
is<Numbers.Points.Point>({ x: 1, y: 2, z: 3 })(Numbers.Points.interpolate(0.5, { x: 0, y: 0 }, point, shaping));
is([2, 8, 8])([
  Numbers.scale(5, 0, 10, 0, 8, easingName),
  Numbers.scaleClamped(20, 0, 10, 0, 8),
  Numbers.scaler(0, 1, 0, 8, easing, true)(2),
]);
is(3)(Numbers.clamp(5, 0, 3));
await gives(0, 1, 0)(Rx.take(Numbers.percentPingPong(1), 3));
const waiting: Flow.WaitOptions = { signal };
await Flow.sleep({ millis: 1 } satisfies Flow.Interval, waiting);
await gives(7)(
  Rx.take(
    Flow.interval(() => 7, 1, waiting),
    1,
  ),
);
const loop: Flow.Continuously = Flow.continuously(() => false, 1);
loop.start();
loop.cancel();
is('color(srgb 0.5 0.5 0.5)')(interpolator(['black', 'white'], { space: 'srgb' } satisfies ColourOptions)(0.5));

// These need a page or a server, so they are only compiled.
export function inAPage() {
  From.event('#area', 'pointermove').onValue(event => is<PointerEvent>()(event));
  From.event(document, 'keydown').onValue(event => is<KeyboardEvent>()(event));
  is<number>()(From.event(window, 'pointerdown', { clientX: 0 }).last().clientX);
}

export async function withRedis() {
  const client: Redis.RedisClient = await createClient().connect();
  const producing: Redis.ToRedisOptions = { maximumBacklog: 10, signal };
  const working: Redis.FromRedisOptions = {
    group: 'all',
    consumer: 'one',
    quantity: 1,
    claimAfter: long,
    maximumDeliveries: 2,
    signal,
  };
  await Redis.toRedisStream(rows, client, 'rows', producing);
  const entries: Rx.Stream<Redis.RedisEntry<Row>> = Redis.fromRedisStream<Row>(client, 'rows', working);
  for await (const { id, value, deliveries, ack } of entries)
    is<[string, Row, number, void]>()([id, value, deliveries, await ack()]);
  is<number>()(await Redis.trimRedisStream(client, 'rows'));
}

console.log('done');
