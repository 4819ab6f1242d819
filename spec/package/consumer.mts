// Compiled, never run, against the packed package. A line fails to compile if a type is not exactly as stated.
import { EventEmitter } from 'node:events';
import { distinct, groupBy, innerJoin, orderBy } from 'ix/asynciterable/operators';
import * as Rx from 'pullrx';
import { interpolator } from 'pullrx/colour';
import { interval } from 'pullrx/flow';
import { toIx } from 'pullrx/ix';
import { csvRows, jsonLines, type LineOutput, lines, type Positioned, writeLines } from 'pullrx/node';
import { interpolate } from 'pullrx/numbers';
import { fromRedisStream, type RedisEntry, type ReleasableRedisEntry } from 'pullrx/redis';
import * as Web from 'pullrx/web';
import { createClient, createCluster, createSentinel } from 'redis';
import { from, of } from 'rxjs';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...wrong: Same<Actual, Expected> extends true ? [] : [never]
) => void;
declare function yields<Expected>(): <Actual>(
  stream: AsyncIterable<Actual>,
  ...wrong: Same<Actual, Expected> extends true ? [] : [never]
) => void;

const { From, Ops } = Rx;
type Row = { id: number; name?: string };
declare const rows: Rx.Stream<Row>;
declare const generator: AsyncGenerator<string>;

// @ts-expect-error The checker itself can fail.
yields<string>()(rows);
// @ts-expect-error It is not fooled by `any`.
yields<string>()(Rx.transform(rows, () => JSON.parse('')));

yields<string>()(
  Rx.run(
    rows,
    Ops.filter(row => row.id > 0),
    Ops.field('name'),
    Ops.transform(async name => name.length),
    Ops.debounce(),
    Ops.sum({ annotate: true }),
    Ops.transform(({ value, sum }) => (value > sum ? null : sum)),
    Ops.filter(value => value !== null),
    Ops.interpolate(),
    Ops.chunk({ quantity: 2 }),
    Ops.flatten(),
    async function* (numbers) {
      for await (const number of numbers) yield number.toFixed();
    },
    Ops.annotate(text => text.length),
    Ops.rank((a, b) => (a.annotation > b.annotation ? 'a' : 'b')),
    Ops.take(5),
    Ops.transformConcurrent(
      Rx.retrying(async ({ value }, { signal }) => (signal.aborted ? [] : [value])),
      { concurrency: 2 },
    ),
    Ops.flatMap(words => words),
    Ops.scan((all, word) => all + word.length, 0),
    Ops.syncToObject({ label: generator }),
    Ops.timeoutValue({ interval: 1, value: false }),
    Ops.transform(pair => (typeof pair === 'boolean' ? '' : pair.label.repeat(pair.source))),
  ),
);

yields<Row>()(Rx.run(rows));
yields<Row>()(Rx.run(rows, ...[Ops.skip(1), Ops.take(1)]));
yields<number[]>()(rows.pipe(Ops.field('id'), Ops.max(), Ops.slidingWindow(2)));
yields<number>()(
  Rx.wrap(rows)
    .field('name')
    .transform(name => name.length)
    .interpolate(),
);
yields<string | 0>()(Rx.field(rows, 'name', { fallbackFieldValue: 0 as const }));
yields<number>()(
  Rx.run(
    [1, null],
    Ops.drop(value => value === null),
  ),
);
yields<Rx.Annotated<number, number | undefined>>()(Rx.run([1], Ops.annotateWithOp(Ops.max())));
yields<Row | string>()(Rx.merge([rows, generator]));
yields<Row | number>()(Rx.catchError(rows, () => [0]));
yields<string>()(Rx.switchMap(rows, async row => String(row.id)));
yields<number>()(
  Rx.run(
    rows,
    Ops.flatMap(async row => [row.id]),
  ),
);
yields<[Row, string]>()(Rx.syncToArray([rows, generator]));
yields<[Row, string]>()(rows.pipe(Ops.combineLatestToArray([generator])));
yields<{ row: Row | undefined }>()(Rx.combineLatestToObject({ row: rows }, { partial: true }));
yields<Row>()(Rx.run(rows, Ops.switcher({ low: row => row.id < 5 })).low);
is<Row | null>()(Rx.run(rows, Ops.withValue({ initial: null })).last());
is<[number, string]>()(Rx.combineLatestToArray([From.number(0), From.string('')]).last());
is<number>()(From.derived(({ a }) => a * 2, { a: From.number(1) }).last());
is<number | undefined>()(From.number().last());
is<number>()(From.value(1).last());

const lengths = Rx.writable(
  Rx.manual<string>(),
  Ops.transform(word => word.length),
);
lengths.set('word');
yields<number>()(lengths);

is<number[]>()(await Rx.toArray([Promise.resolve(1)]));
is<number[]>()(await Rx.toArray(new Set([1])));
is<number[]>()(await Rx.toArray(Promise.resolve(1)));
is<number[]>()(await Rx.toArray(of(1)));
is<number[]>()(await Rx.toArray(async () => 1));
is<number[]>()(await Rx.toArray(new ReadableStream<number>()));
is<number[]>()(await Rx.toArray(interval(() => 1, 1)));
is<(Row | null)[]>()(await Rx.toArray(rows, { limit: 1, underThreshold: 'fill', fillValue: null }));
is<number>()(await Rx.reduce(rows, (total, row) => total + row.id, 0));
from(rows).subscribe(row => is<Row>()(row));
rows.on(message => message.signal || is<Row>()(message.value));

yields<PointerEvent>()(From.event('#area', 'pointermove'));
yields<KeyboardEvent>()(From.event(document, 'keydown'));
yields<FocusEvent>()(From.event(document.querySelector('input'), 'focusin'));
yields<Event>()(From.event(new EventTarget(), 'own'));
yields<unknown>()(From.event(new EventEmitter(), 'line'));
yields<string>()(From.event<string>(new EventEmitter(), 'line'));
yields<number>()(From.event(window, 'pointerdown').pipe(Ops.cloneFromFields(), Ops.field('clientX')));

yields<string>()(lines((await fetch('')).body!));
yields<string>()(lines(process.stdin));
yields<Row>()(toIx(jsonLines<Row>('rows.jsonl')));
yields<boolean>()(
  Rx.run(
    rows,
    distinct({ keySelector: row => row.id }),
    orderBy(row => row.name),
    innerJoin(
      From.array([{ id: 1, paid: true }]),
      row => row.id,
      order => order.id,
      (row, order) => ({ ...row, ...order }),
    ),
    groupBy(row => row.paid),
    Ops.transform(group => group.key),
  ),
);
yields<ReleasableRedisEntry<Row>>()(fromRedisStream<Row>(await createClient().connect(), 'rows', { group: 'all' }));
is<string>()(interpolator(['red'])(interpolate(0, 1)(0.5)));

// @ts-expect-error Not a field of the rows.
Rx.run(rows, Ops.field('nme'));
// @ts-expect-error Rows are not numbers.
Rx.run(rows, Ops.interpolate());
// @ts-expect-error Not an option.
Ops.chunk({ size: 1 });
// @ts-expect-error The source takes strings.
lengths.set(1);
// @ts-expect-error There is no last() unless every source has one.
Rx.combineLatestToArray([rows, From.number(0)]).last();

const sessions = <T,>(quiet: Rx.Interval) =>
  Rx.operator(async function* (input: Rx.Input<T>) {
    for await (const first of input) {
      const session = [first];
      await input.readEach(value => session.push(value), { quiet });
      yield session;
    }
  });
yields<Row[]>()(Rx.run(rows, sessions(5)));
yields<Rx.TimeWindow<string | undefined, Row[]>>()(
  Rx.run(rows, Ops.windowBy({ time: row => row.id, size: 1, key: row => row.name })),
);
yields<number>()(
  Rx.wrap(rows)
    .windowBy({ time: row => row.id, size: 1, initial: () => 0, reduce: (sum, row) => sum + row.id })
    .field('value'),
);
yields<Row>()(
  Rx.run(
    rows,
    Ops.mergeSorted([rows], (a, b) => a.id - b.id),
    Ops.monitor(console.table),
    Ops.tapProcess(
      row => row.id,
      id => id + 1,
    ),
    Ops.tapOps(Ops.field('id'), Ops.sum()),
  ),
);
yields<number>()(
  Rx.run(
    rows,
    Ops.transformConcurrent(async row => row.id, { concurrency: 2, key: row => row.name, onError: (_, row) => row.id }),
    Ops.scan((a, b) => a + b),
    Ops.tapStream(From.number()),
  ),
);
yields<string>()(From.retrying(() => generator));
yields<Row>()(From.retrying<Row>(({ last }) => Rx.skip(rows, last?.id ?? 0)));
yields<ReleasableRedisEntry<unknown>>()(fromRedisStream(createCluster({ rootNodes: [] }), '{rows}', { group: 'all' }));
yields<ReleasableRedisEntry<unknown>>()(
  fromRedisStream(createSentinel({ name: 'primary', sentinelRootNodes: [] }), 'rows', { group: 'all' }),
);

const state = From.object({ pen: { width: 1 }, rows: [] as Row[], when: new Date() });
state.updateField('rows.0.name', 'first');
state.onField('pen.width', ({ value }) => is<number>()(value));
state.onField('pen.*', ({ value }) => is<unknown>()(value));
// @ts-expect-error No such path.
state.updateField('pen.height', 1);
// @ts-expect-error The width is a number.
state.updateField('pen.width', '1');
// @ts-expect-error A date is one value.
state.updateField('when.getTime', () => 1);

yields<unknown>()(From.event({ on() {}, off() {} }, 'line'));

yields<{ key: string; value: Row[] }>()(rows.pipe(Ops.perKey(row => `${row.name}`, Ops.chunk({ quantity: 2 }))));
yields<{ key: string; value: Row | string }>()(
  rows.pipe(Ops.perKey(row => `${row.name}`, Ops.timeoutValue({ interval: 1, value: 'silent' }))),
);
yields<{ key: number; value: number }>()(
  Rx.wrap(rows).perKey(
    row => row.id,
    values => values.pipe(Ops.field('id'), Ops.sum()),
  ),
);
yields<Row>()(rows.pipe(Ops.distinct({ key: row => row.id })));
yields<Row>()(rows.pipe(Ops.distinct()));
yields<[Row, number]>()(rows.pipe(Ops.withLatest(From.number(1))));
yields<[Row, number | undefined]>()(Rx.withLatest(rows, [1], { initial: undefined }));
yields<Rx.TimeWindow<string, number>>()(
  rows.pipe(
    Ops.windowBy({
      time: row => row.id,
      gap: 1,
      key: row => `${row.name}`,
      initial: () => 0,
      reduce: (sum, row) => sum + row.id,
    }),
  ),
);
const sides = {
  left: { key: (row: Row) => row.id, time: () => 0 },
  right: { key: (id: number) => id, time: () => 0 },
  within: 1,
};
type Pair = { key: number; left: Row; right: number };
yields<Pair>()(Rx.joinBy(rows, [1], sides));
yields<Pair | { key: number; left: Row; right: undefined }>()(Rx.joinBy(rows, [1], { ...sides, unmatched: 'left' }));
yields<Pair | { key: number; left: undefined; right: number }>()(
  rows.pipe(
    Ops.joinBy([1], {
      left: { key: row => row.id, time: row => row.id },
      right: { key: id => id, time: id => id },
      within: 1,
      unmatched: 'right',
    }),
  ),
);

// switcher narrows on a type guard, in all three forms, and takes its released type arguments still.
type Part = { type: 'text'; text: string } | { type: 'stop' };
type Text = Extract<Part, { type: 'text' }>;
declare const parts: Rx.Stream<Part>;
const isText = (part: Part): part is Text => part.type === 'text';
const routed = Rx.switcher(parts, { text: isText, other: part => part.type.length > 0 });
yields<Text>()(routed.text);
yields<Part>()(routed.other);
yields<Text>()(parts.pipe(Ops.switcher({ text: isText, other: part => part.type.length > 0 })).text);
yields<Text>()(Ops.switcher({ text: isText })(parts).text);
yields<Text>()(Rx.wrap(parts).switcher({ text: isText }).text);
yields<Text>()(Rx.switcher(parts, { text: (part): part is Text => 'text' in part }, { match: 'all' }).text);
yields<string>()(Rx.switcher([1, 'a'], { text: (value: unknown): value is string => value === 'a' }).text);
declare const mixed: Rx.Stream<'x' | 'y' | number | number[]>;
const sorted = Rx.switcher(mixed, { text: (value: unknown) => typeof value === 'string', list: Array.isArray });
yields<'x' | 'y'>()(sorted.text);
yields<number[]>()(sorted.list);
yields<Part>()(Rx.switcher<Part, 'text'>(parts, { text: isText }).text);
export const halves = <T,>(source: Rx.Stream<T>, test: (value: T) => boolean): Record<'yes' | 'no', Rx.Stream<T>> =>
  Rx.switcher(source, { yes: test, no: value => !test(value) });
export const byLabel = <T, Label extends string>(
  source: Rx.Stream<T>,
  cases: Record<Label, (value: T) => boolean>,
): Record<Label, Rx.Stream<T>> => Rx.switcher(source, cases);

// The web
yields<string>()(From.defer(() => generator));
yields<Row>()(From.defer(async ({ signal }) => Web.jsonLines<Row>(await fetch('', { signal }))));
yields<Web.ServerEvent>()(From.defer(({ signal }) => Web.serverEvents(fetch('', { signal }))));
yields<string>()(lines(new Response()));
yields<string>()(Web.lines(Promise.resolve({ body: generator, bodyUsed: false })));
yields<string>()(Web.serverEvents(new Blob()).pipe(Web.toServerEvents));
new Response(Web.toReadableStream(Web.toServerEvents(generator)).pipeThrough(new CompressionStream('gzip')));
// @ts-expect-error Data must be a string.
Web.toServerEvents([{ data: 1 }]);

// The steps of docs/upgrading.md for the types of 0.3.0
const whole = Rx.switcher([1, 'a'], { text: (value): boolean => typeof value === 'string' });
yields<string | number>()(whole.text);

declare const oldDouble: Rx.Stream<RedisEntry<Row>>;
// @ts-expect-error Its entries have no `release`.
export const refusedDouble: typeof fromRedisStream<Row> = () => oldDouble;
export const mendedDouble: typeof fromRedisStream<Row> = () =>
  Rx.transform(oldDouble, entry => ({ ...entry, release: async () => {} }));
export const eitherKind: Rx.Stream<RedisEntry<Row>>[] = [
  oldDouble,
  fromRedisStream<Row>(createClient(), 'rows', { group: 'all' }),
];

export const withDefault = ({ limit = 20 }: Rx.CollectOptions) => is<number>()(limit);
export const asOwnOptions = (options: Rx.SinkOptions): { signal?: AbortSignal | undefined } => options;

declare const anyOutput: Exclude<LineOutput, string | URL>;
// @ts-expect-error A Web stream has no `end`.
anyOutput.end();
declare const nodeOutput: string | URL | NodeJS.WritableStream;
writeLines([], nodeOutput);

type Order = { town: string; total: number };
const orderColumns = { town: 'text', total: 'number' } as const;
declare const someNames: string[];
declare const upload: Blob;
yields<Record<string, string>>()(csvRows('orders.csv'));
yields<Record<string, string>>()(csvRows('orders.csv', { header: true, delimiter: ';', after: '' }));
yields<string[]>()(csvRows('orders.csv', { header: false }));
yields<{ a: string; b: string }>()(csvRows('orders.csv', { header: ['a', 'b'] }));
yields<{ a: string; b: string }>()(csvRows('orders.csv', { columns: ['a', 'b'] }));
yields<{ [name: string]: string }>()(csvRows('orders.csv', { columns: someNames }));
yields<{ b: number }>()(csvRows('orders.csv', { header: ['a', 'b'], columns: { b: 'number' } }));
yields<Order>()(csvRows('orders.csv', { columns: orderColumns }));
yields<{ tip: number | undefined; day: Date; id: bigint }>()(
  csvRows('orders.csv', { columns: { tip: 'number?', day: cell => new Date(cell.trim()), id: BigInt } }),
);
yields<Positioned<Order>>()(csvRows('orders.csv', { columns: { town: 'text', total: 'number' }, positions: true }));
yields<Positioned<string[]>>()(csvRows('orders.csv', { header: false, positions: true, follow: true }));
yields<Record<string, string>>()(Web.csvRows(upload));
yields<string[]>()(Web.csvRows(upload, { header: false }));
yields<Order>()(Web.csvRows(fetch(''), { columns: { town: 'text', total: 'number' } }));
csvRows('orders.csv', {
  onInvalid: ({ line, text }) => is<{ line: number; text: string }>()({ line, text }),
  progress: ({ total }) => is<number | undefined>()(total),
});
// @ts-expect-error There is no such type of column.
csvRows('orders.csv', { columns: { day: 'date' } });
// @ts-expect-error A CSV is read from its header on.
csvRows('orders.csv', { follow: true, from: 'end' });
// @ts-expect-error Only a file has positions.
csvRows(upload, { positions: true });
// @ts-expect-error Only `pullrx/node` reports progress.
Web.csvRows(upload, { progress: true });

/** The methods as a zod schema has them. */
declare const schema: {
  parse(data: unknown, context?: object): Order;
  parseAsync(data: unknown, context?: object): Promise<Order>;
};
yields<Order>()(csvRows('orders.csv', { parse: schema.parse }));
yields<Order>()(Web.csvRows(upload, { columns: ['town', 'total'], parse: schema.parseAsync }));
yields<Positioned<Order>>()(csvRows('orders.csv', { parse: schema.parseAsync, positions: true }));
yields<number>()(csvRows('orders.csv', { columns: { total: 'number' }, parse: row => row.total }));
yields<Date>()(csvRows('orders.csv', { columns: { day: cell => new Date(cell) }, parse: row => row.day }));
yields<string[]>()(csvRows('orders.csv', { header: false, parse: async cells => cells }));
// @ts-expect-error The row has only its columns.
csvRows('orders.csv', { columns: ['town'], parse: row => row.total });
yields<Order>()(jsonLines('orders.jsonl', { parse: schema.parse }));
yields<Order>()(Web.jsonLines(upload, { parse: schema.parseAsync }));
yields<Positioned<Order>>()(jsonLines('orders.jsonl', { parse: schema.parseAsync, positions: true }));

// The entry can be chosen at run time, which needs one of the two functions to have a single signature.
export const fromEither = (entry: typeof import('pullrx/node') | typeof import('pullrx/web')) =>
  entry.jsonLines<{ id: number }>(new Response(''));
