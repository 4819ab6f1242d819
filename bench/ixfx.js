// node bench/ixfx.js: runs the same small programs on ixfx and on pullrx, and prints those whose results differ.
// docs/coming-from-ixfx.md states each of them.
import { mock } from 'node:test';
import { setTimeout as wait } from 'node:timers/promises';
import { inspect } from 'node:util';
import { pullrx } from './work.js';

const libraries = [
  await Promise.all(['rx', 'numbers', 'flow'].map(name => import(`ixfx/${name}`))),
  await Promise.all(['', '/numbers', '/flow'].map(pullrx)),
];

/** What a subscriber has seen when `act` returns, and what comes later. */
async function watch(stream, act = () => {}, millis = 60) {
  const seen = [];
  stream.on(({ value, signal }) => void seen.push(signal ?? value));
  act();
  const atOnce = seen.splice(0);
  await wait(millis);

  return { atOnce, later: seen };
}

const through =
  (make, values = [3, 1, 3, 0, 5]) =>
  Rx => {
    const source = Rx.manual();
    return watch(make(Rx, source), () => values.forEach(value => source.set(value)));
  };
const operator = (name, ...parameters) => through((Rx, source) => Rx[name](source, ...parameters));
const pair = (name, shape) => Rx => {
  const [a, b] = [Rx.manual(), Rx.manual()];
  return watch(Rx[name](shape(a, b)), () => [a.set(1), a.set(2), b.set(3), b.set(4)]);
};
const [list, record] = [(a, b) => [a, b], (a, b) => ({ a, b })];
const setting = (name, initial, values) => async Rx => {
  const source = Rx.From[name](initial);
  return [await watch(source, () => values.forEach(value => source.set(value))), source.last()];
};
const listening = (listen, act) => Rx => {
  const [state, heard] = [Rx.From.object({ name: 'a', colour: { h: 1, s: 2 }, list: [1] }), []];
  listen(state, event => heard.push(event));
  act(state);
  return heard;
};
const diffs = act =>
  listening((state, hear) => state.onDiff(changes => hear(changes.map(({ path, state }) => `${state} ${path}`))), act);
const fields = (pattern, act) =>
  listening((state, hear) => state.onField(pattern, ({ fieldName }) => hear(fieldName)), act);
const counter =
  (count = 0) =>
  () =>
    ++count;
const move = target => target.dispatchEvent(new CustomEvent('move', { detail: 5 }));

const programs = {
  ...Object.fromEntries(['sum', 'average', 'min', 'max', 'tally'].map(name => [name, operator(name, {})])),
  'sum, annotated': operator('sum', { annotate: true }),
  'sum of arrays': through((Rx, source) => Rx.sum(source, {}), [[1, 2], 'text', NaN, 3]),
  transform: operator('transform', value => value || undefined),
  filter: operator('filter', value => value !== 3),
  drop: operator('drop', value => value === 3),
  annotate: operator('annotate', String),
  annotateWithOp: through((Rx, source) => Rx.annotateWithOp(source, Rx.Ops.max({}))),
  chunk: operator('chunk', { quantity: 2 }),
  'chunk by time': operator('chunk', { elapsed: 10 }),
  computeWithPrevious: operator('computeWithPrevious', (a, b) => a + b),
  interpolate: operator('interpolate', { amount: 0.5 }),
  rank: operator('rank', (a, b) => (a > b ? 'a' : a < b ? 'b' : 'eq'), {}),
  throttle: operator('throttle', { elapsed: 20 }),
  debounce: through((Rx, source) => (Rx.Ops.debounce ?? Rx.debounce)({ elapsed: 10 })(source), [1, 0]),
  elapsed: through((Rx, source) => Rx.transform(Rx.elapsed(source), millis => millis < 50), [1, 2]),
  field: through((Rx, source) => Rx.field(source, 'x', { fallbackFieldValue: 9 }), [{ x: 0 }, {}]),
  cloneFromFields: through((Rx, source) => Rx.cloneFromFields(source), [{ x: 1, nested: { y: 2 }, method() {} }]),
  timeoutValue: through((Rx, source) => Rx.timeoutValue(source, { interval: 20, value: 'idle' }), [1]),
  'timeoutValue before any value': through(
    (Rx, source) => Rx.timeoutValue(source, { interval: 20, value: 'idle' }),
    [],
  ),
  timeoutPing: Rx =>
    watch(Rx.timeoutPing(Rx.From.func(counter(), { manual: true }), { millis: 40, abort: AbortSignal.timeout(70) })),
  'timeoutPing with nothing that answers': through(
    (Rx, source) => Rx.timeoutPing(source, { millis: 10, abort: AbortSignal.timeout(70) }),
    [1],
  ),
  valueToPing: through((Rx, source) =>
    Rx.valueToPing(source, Rx.From.func(counter(), { manual: true }), { gate: value => value === 3 }),
  ),
  tapProcess: through((Rx, source) => Rx.tapProcess(source, value => value * 2, String)),
  tapStream: through((Rx, source) => Rx.tapStream(source, Rx.manual())),
  tapOps: through((Rx, source) => Rx.tapOps(source, Rx.Ops.sum({}))),
  run: through((Rx, source) => Rx.run(source, Rx.Ops.filter(Boolean), Rx.Ops.transform(String))),
  wrap: Rx =>
    Rx.wrap(Rx.From.array([1, 2]))
      .transform(String)
      .toArray({ limit: 2 }),
  split: through((Rx, source) => Rx.split(source, { quantity: 2 })[0]),
  splitLabelled: through((Rx, source) => Rx.splitLabelled(source, ['a', 'b']).a),
  switcher: through((Rx, source) => Rx.switcher(source, { odd: value => value % 2 === 1, rest: () => true }).odd),
  combineLatestToArray: pair('combineLatestToArray', list),
  combineLatestToObject: pair('combineLatestToObject', record),
  syncToArray: pair('syncToArray', list),
  syncToObject: pair('syncToObject', record),
  writable(Rx) {
    const stream = Rx.writable(Rx.manual(), Rx.Ops.transform(String));
    return watch(stream, () => stream.set(1));
  },
  'withValue, unread': Rx => {
    const source = Rx.manual();
    const stream = Rx.withValue(source, { initial: 0 });
    source.set(1);
    return stream.last();
  },
  'last() over a manual': async Rx => {
    const [a, b] = [Rx.manual(), Rx.From.number(2)];
    const combined = Rx.combineLatestToObject({ a, b });
    await watch(combined, () => a.set(1));
    return combined.last?.();
  },
  'isDisposed() after the end': async Rx => {
    const stream = Rx.transform(Rx.From.array([1]), String);
    await watch(stream);
    return stream.isDisposed();
  },
  'takeNextValue of a silent source': Rx => Promise.race([Rx.takeNextValue(Rx.manual()), wait(1200, 'still waiting')]),
  toArray: Rx => Rx.toArray(Rx.From.array([1, 2, 3]), { limit: 2 }),
  'toArray of too few': Rx => Rx.toArray(Rx.From.array([1]), { limit: 2, maximumWait: 50 }),
  toArrayOrThrow: Rx => Rx.toArrayOrThrow(Rx.From.array([1]), { limit: 2, maximumWait: 50 }),
  toGenerator: async Rx => (await Rx.toGenerator(Rx.From.array([1, 2])).next()).value,
  'From.array': Rx => watch(Rx.From.array([1, 2])),
  'From.count': Rx => watch(Rx.From.count({ amount: 2, interval: 5 })),
  'From.iterator': Rx => watch(Rx.From.iterator([1, 2])),
  'From.func': Rx => watch(Rx.From.func(counter(), { interval: 5, maximumRepeats: 2 })),
  'From.func with no options': Rx => watch(Rx.From.func(counter())),
  'From.number': setting('number', 1, [1, 2]),
  'From.string': setting('string', 'a', ['', 'b']),
  'From.boolean': setting('boolean', true, [false]),
  'From.observable': Rx => watch(Rx.From.observable(stream => void setTimeout(() => stream.set(1)))),
  'From.event'(Rx) {
    const target = new EventTarget();
    return watch(Rx.field(Rx.From.event(target, 'move'), 'detail'), () => move(target));
  },
  'From.eventField'(Rx) {
    const target = new EventTarget();
    return watch(Rx.From.eventField(target, 'move', 'detail', 0), () => move(target));
  },
  'From.arrayObject'(Rx) {
    const stream = Rx.From.arrayObject([1, 2]);
    return watch(stream, () => [stream.push(3), stream.setAt(0, 9), stream.deleteAt(1), stream.insertAt(0, 7)]);
  },
  'From.derived'(Rx) {
    const a = Rx.From.number(1);
    return watch(
      Rx.From.derived(({ a }) => a > 2, { a }),
      () => [a.set(2), a.set(3), a.set(4)],
    );
  },
  'From.object': setting('object', { a: 1 }, [{ a: 1 }, { a: 2 }]),
  'onDiff of set': diffs(state => state.set({ name: 'b', colour: { h: 2 }, list: [1, 2] })),
  'onDiff of update': diffs(state => state.update({ colour: { h: 2, s: 2 } })),
  'onDiff of updateField': diffs(state => state.updateField('colour.h', 2)),
  'update with a new field': diffs(state => state.update({ extra: 1 })),
  'updateField of a new field': diffs(state => state.updateField('colour.l', 1)),
  'onField of set': fields('name', state => state.set({ ...state.last(), name: 'b' })),
  'onField of a parent': fields('colour', state => state.updateField('colour.h', 2)),
  'onField of colour.*': fields('colour.*', state => state.update({ colour: { h: 2, s: 3 } })),
  'onField of *': fields('*', state => state.update({ colour: { h: 2, s: 2 } })),
  'From.objectProxy'(Rx) {
    const { proxy, rx } = Rx.From.objectProxy({ a: 1, nested: { b: 1 } });
    return watch(Rx.transform(rx, JSON.stringify), () => [proxy.a++, proxy.nested.b++]);
  },
  'From.arrayProxy'(Rx) {
    const { proxy, rx } = Rx.From.arrayProxy([2, 1]);
    return watch(Rx.transform(rx, String), () => proxy.reverse());
  },
  'hasSource, setWith and replaceSource'(Rx) {
    const a = Rx.From.number(1);
    const combined = Rx.combineLatestToObject({ a, b: Rx.From.number(2) });
    combined.setWith({ a: 3 });
    combined.replaceSource('b', Rx.From.number(4));
    return [combined.hasSource('a'), a.last()];
  },
  'traceInput and traceOutput'(Rx) {
    const log = mock.method(console, 'log', () => {});
    const source = Rx.manual();
    Rx.transform(source, String, { traceInput: true, traceOutput: true }).onValue(() => {});
    source.set(1);
    log.mock.restore();
    return log.mock.calls.map(call => call.arguments);
  },
  'timeoutValue with immediate off': through(
    (Rx, source) => Rx.timeoutValue(source, { interval: 20, value: 'idle', immediate: false }),
    [],
  ),
  'valueToPing with a signal': through(
    (Rx, source) =>
      Rx.valueToPing(source, Rx.From.func(counter(), { manual: true }), { signal: AbortSignal.timeout(20) }),
    [],
  ),
  async 'last() of From.derived over a manual'(Rx) {
    const a = Rx.manual();
    const derived = Rx.From.derived(({ a = 0, b }) => a + b, { a, b: Rx.From.number(2) });
    const lasts = [derived.last()];
    a.set(1);
    lasts.push(derived.last());
    await watch(derived, () => a.set(5));
    return [...lasts, derived.last()];
  },
  'From.iterator of 100 values, after 60 ms': async Rx =>
    (await watch(Rx.From.iterator(Array(100).fill(0)))).later.includes('done'),
  'an array of 100 values as a source, after 60 ms': async Rx =>
    (await watch(Rx.transform(Array(100).fill(0), String))).later.includes('done'),
  'writable of an array'(Rx) {
    const stream = Rx.writable([1, 2], Rx.Ops.transform(String));
    return watch(stream, () => stream.set(3));
  },
  'a symbol as a label of splitLabelled': Rx => Reflect.ownKeys(Rx.splitLabelled(Rx.manual(), [Symbol.for('a')])),
  'a symbol as a label of switcher': Rx => Reflect.ownKeys(Rx.switcher(Rx.manual(), { [Symbol.for('a')]: Boolean })),
  'timeoutPing returns its source'(Rx) {
    const source = Rx.From.number(1);
    const pinged = Rx.timeoutPing(source, { millis: 10, abort: AbortSignal.timeout(30) });
    return [pinged === source, typeof pinged.set];
  },
  async 'timeoutPing with no reader'(Rx) {
    const next = counter();
    Rx.timeoutPing(Rx.From.func(next, { manual: true }), { millis: 10, abort: AbortSignal.timeout(50) });
    await wait(60);
    return next() > 1;
  },
  resolveSource: Rx => watch(Rx.resolveSource([1, 2])),
  'From.mergedWithOptions': through((Rx, source) => Rx.From.mergedWithOptions([source, Rx.manual()], {})),
  'an unknown option': operator('chunk', { quantity: 2, lazy: 'very' }),
  'an error in a callback'(Rx) {
    const [source, signals] = [Rx.manual(), []];
    Rx.transform(source, JSON.parse).on(({ signal }) => signals.push(signal));
    source.set('not JSON');
    return wait(5, signals);
  },
  'a promise from a predicate': operator('filter', async () => false),
  'From.number, set to text': setting('number', 1, ['text']),
  'From.count with no interval': Rx => watch(Rx.From.count({ amount: 3 })),
  'last() of From.array': Rx => Rx.From.array([1]).last?.(),
  guards: Rx =>
    [Rx.manual(), Rx.From.number(), Rx.From.number(0), [1]].map(thing =>
      [Rx.isReactive, Rx.isWritable, Rx.hasLast].map(guard => guard(thing)),
    ),
  'message guards': Rx =>
    [{ value: 0 }, { value: undefined }, { signal: 'done' }].map(message =>
      [Rx.messageHasValue, Rx.messageIsSignal, Rx.messageIsDoneSignal].map(guard => guard(message)),
    ),
  clamp: (_, { clamp }) => [clamp(2), clamp(-1, 1, 3)],
  scale: (_, { scale, scaleClamped, scaler }) => [
    scale(15, 0, 10),
    scale(1, 0, 4, 10, 0),
    scaleClamped(15, 0, 10),
    scaler(0, 10, 0, 100)(5),
  ],
  'Numbers.interpolate': (_, { interpolate }) => [
    interpolate(0.5, 0, 10),
    interpolate(0.25)(0, 8),
    interpolate(0, 8)(2),
    interpolate(2, 0, 8, { limits: 'wrap' }),
  ],
  interpolatorStepped: (_, { interpolatorStepped }) =>
    Array.from(
      { length: 12 },
      (
        next => () =>
          next()
      )(interpolatorStepped(0.1)),
    ).slice(9),
  sleep: (_, __, { sleep }) => sleep({ millis: 1 }),
  async continuously(_, __, { continuously }) {
    let calls = 0;
    continuously(() => ++calls < 3, 5).start();
    return wait(80).then(() => calls);
  },
};

// ixfx leaves some rejections unhandled.
process.on('unhandledRejection', () => {});

let same = 0;
for (const [name, program] of Object.entries(programs)) {
  const results = [];
  for (const library of libraries) {
    const result = await (async () => program(...library))().catch(() => 'throws');
    results.push(inspect(result, { depth: 5, compact: true, breakLength: Infinity }));
  }
  if (results[0] === results[1]) same++;
  else console.log(`${name}\n  ixfx   ${results[0]}\n  pullrx ${results[1]}`);
}
console.log(`${same} of ${Object.keys(programs).length} programs give the same result`);
// The programs leave their subscriptions open.
process.exit();
