// pullrx's side of the statements in docs/coming-from-ixfx.md that no other spec holds. bench/ixfx.js runs both sides.
import { readFileSync } from 'node:fs';
import { mock } from 'node:test';
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, settle, watch } from '../support/clock.js';
import { timeline } from '../support/timeline.js';

const { From, Ops } = Rx;

/** The array that a new subscriber fills. */
function heardFrom(t, stream) {
  const heard = [];
  t.teardown(stream.onValue(value => heard.push(value)));
  return heard;
}

test('a loop over a pushed source gets each of the values that were set in one tick', async t => {
  const source = Rx.manual();
  const generator = Rx.toGenerator(source);
  const first = generator.next();
  for (const value of [1, undefined, 3]) source.set(value);
  source.dispose();
  t.deepEqual([(await first).value, ...(await Rx.toArray(generator))], [1, undefined, 3]);
});

test('a stream that has ended is not disposed, and disposing it leaves its source as it was', async t => {
  const source = From.array([1]);
  const stream = Rx.transform(source, String);
  await Rx.toArray(stream);
  t.false(stream.isDisposed());
  stream.dispose();
  t.deepEqual([stream.isDisposed(), source.isDisposed(), await Rx.toArray(source)], [true, false, [1]]);
});

test('an error in a callback goes to the reader, and not to the caller of set', async t => {
  const source = Rx.manual();
  const signals = [];
  Rx.transform(source, JSON.parse).on(({ signal }) => signals.push(signal));
  source.set('not JSON');
  await settle();
  t.deepEqual(signals, ['error']);
});

test("ixfx's options are refused by a function that has options of its own", t => {
  t.throws(() => Rx.chunk([], { quantity: 1, lazy: 'very' }), { message: /"lazy"/ });
  t.throws(() => From.object({}, { eq: Object.is }), { message: /"eq"/ });
  t.throws(() => From.iterator([], { readInterval: 5 }), { message: /"readInterval"/ });
  t.throws(() => Rx.timeoutValue([], { interval: 1, value: 0, immediate: false }), { message: /"immediate"/ });
});

test('transform ignores traceInput and traceOutput, and logs nothing', async t => {
  const log = mock.method(console, 'log', () => {});
  t.teardown(() => log.mock.restore());
  t.deepEqual(await Rx.toArray(Rx.transform([1], String, { traceInput: true, traceOutput: true })), ['1']);
  t.is(log.mock.callCount(), 0);
});

test('timeoutValue counts the silence before the first value', timeline, {
  source: '---a|',
  through: Ops.timeoutValue({ interval: 2, value: 'x' }),
  expect: '--xa|',
});

test('takeUntil ends valueToPing on a signal', async t => {
  const [source, controller] = [Rx.manual(), new AbortController()];
  const answer = From.func(() => 'pong');
  const answers = Rx.toArray(Rx.run(source, Ops.valueToPing(answer), Ops.takeUntil(controller.signal)));
  source.set(1);
  await settle();
  controller.abort();
  t.deepEqual(await answers, ['pong']);
});

for (const [name, source] of Object.entries({
  'an array': () => [0, 1],
  'From.array': () => From.array([0, 1]),
  'From.iterator': () => From.iterator([0, 1]),
  'From.count': () => From.count({ amount: 2 }),
})) {
  test(`${name} does not wait between values`, timeline, { source, expect: '(01|)' });
}

test('From.count has no end by default', async t => {
  t.is((await Rx.toArray(From.count(), { limit: 1000 })).at(-1), 999);
});

test('From.array has no last()', t => {
  t.false('last' in From.array([1]));
});

test('From.derived emits a result that equals the one before', async t => {
  const a = From.number(1);
  const isLarge = From.derived(({ a }) => a > 2, { a });
  const heard = heardFrom(t, isLarge);
  a.set(3);
  a.set(4);
  await settle();
  t.deepEqual(heard, [true, true]);
});

test('over a manual, last() of From.derived is undefined until a result has been read', async t => {
  const a = Rx.manual();
  const total = From.derived(({ a, b }) => a + b, { a, b: From.number(2) });
  a.set(1);
  t.is(total.last(), undefined);
  heardFrom(t, total);
  a.set(5);
  await settle();
  t.is(total.last(), 7);
});

test('combineLatest has last() over a manual only through withValue', t => {
  t.false('last' in Rx.combineLatestToArray([Rx.manual(), From.number(2)]));
  t.deepEqual(Rx.combineLatestToArray([Rx.withValue(Rx.manual(), { initial: 1 }), From.number(2)]).last(), [1, 2]);
});

test('combineLatestToObject has no members that reach its sources', t => {
  const combined = Rx.combineLatestToObject({ a: From.number(1) });
  for (const member of ['hasSource', 'setWith', 'replaceSource']) t.false(member in combined, member);
});

test('switchMap replaces a source of combineLatestToObject', async t => {
  const [choice, first, second] = [Rx.manual(), Rx.manual(), Rx.manual()];
  const heard = heardFrom(t, Rx.combineLatestToObject({ a: Rx.switchMap(choice, source => source) }));
  for (const source of [first, second]) {
    choice.set(source);
    await settle();
    first.set('first');
    second.set('second');
    await settle();
  }
  t.deepEqual(heard, [{ a: 'first' }, { a: 'second' }]);
});

test(
  'takeNextValue has no deadline by default',
  clocked(async (t, clock) => {
    const source = Rx.manual();
    const next = watch(Rx.takeNextValue(source));
    await clock.tickAsync('24:00:00');
    source.set(1);
    await settle();
    t.like(next, { value: 1 });
  }),
);

test(
  'timeoutPing gives a new stream with no set, which pings only while it is read',
  clocked(async (t, clock) => {
    t.false('set' in Rx.timeoutPing(From.number(1), 10));
    let calls = 0;
    const counter = From.func(() => ++calls);
    const pinged = Rx.timeoutPing(counter, 10);
    await clock.tickAsync(100);
    t.is(calls, 0);
    const leave = pinged.onValue(() => {});
    await clock.tickAsync(25);
    leave();
    await clock.tickAsync(100);
    t.is(calls, 2);
  }),
);

test('timeoutPing does not repeat the last value when nothing answers', timeline, {
  source: 'a-----|',
  through: Ops.timeoutPing(2),
  expect: 'a-----|',
});

test('debounce gives a final 0 when its source ends', async t => {
  t.deepEqual(await Rx.toArray(Rx.debounce([1, 0])), [0]);
});

test('sum and average emit an unchanged figure too', async t => {
  t.deepEqual([await Rx.toArray(Rx.sum([2, 0])), await Rx.toArray(Rx.average([2, 2]))].flat(), [2, 2, 2, 2]);
});

test('writable refuses an array at the call', t => {
  t.throws(() => Rx.writable([1], Ops.sum()), { message: /^writable: source must be a stream with set/ });
});

test('splitLabelled refuses a symbol as a label', t => {
  t.throws(() => Rx.splitLabelled([1], [Symbol('label')]), {
    instanceOf: TypeError,
    message: /label must be a string/,
  });
});

test('a stream of any kind has ping', t => {
  for (const stream of [Rx.manual(), From.array([]), From.object({}), Rx.sum([]), Rx.wrap([]), ...Rx.split([])]) {
    t.true(Rx.isReactive(stream));
    t.notThrows(() => stream.ping());
  }
});

test("the names in the page's table of what is absent are not exported", t => {
  const exported = [...Object.keys(Rx), ...Object.keys(From).map(name => `From.${name}`)];
  const page = readFileSync('docs/coming-from-ixfx.md', 'utf8');
  const firstCells = page.split('## What is absent')[1].match(/^\|[^|]*/gm);
  const absent = firstCells.flatMap(cell => cell.split(' of ')[0].match(/(?<=`)[\w.]+(?=`)/g) ?? []);
  t.true(absent.includes('resolveSource') && absent.includes('From.mergedWithOptions'));
  t.deepEqual(
    absent.filter(name => exported.includes(name)),
    [],
  );
});
