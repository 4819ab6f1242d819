import { EventEmitter } from 'node:events';
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked } from '../support/clock.js';
import { formsOf, operatorRows } from './operator-rows.js';

const { From, Ops } = Rx;

const settable = (stream, valueFor = n => ({ n })) => ({ stream, change: n => stream.set(valueFor(n)) });

function heard(listen) {
  const emitter = new EventEmitter();
  return { stream: listen(emitter), change: n => emitter.emit('move', { to: { n } }) };
}

/** A source that is made from a `From.value`, and changes with it. */
function over(make) {
  const { stream, change } = settable(From.value({ n: 0 }));
  return { stream: make(stream), change };
}

function proxied({ proxy, rx }) {
  return { stream: rx, change: n => (proxy[0] = { n }) };
}

/** Each source, in the form that is likeliest to have `last()`. `change(n)` gives it a value that it has not had. */
const sources = {
  manual: () => settable(Rx.manual({ replay: 1 })),
  borrow: () => ({ stream: Rx.borrow([{}].values()) }),
  'From.value': () => settable(From.value({ n: 0 })),
  'From.boolean': () => settable(From.boolean(false), n => n % 2 === 1),
  'From.number': () => settable(From.number(0), Number),
  'From.string': () => settable(From.string(''), String),
  'From.arrayObject': () => settable(From.arrayObject([0]), n => [n]),
  'From.object': () => settable(From.object({ n: 0 })),
  'From.objectProxy': () => proxied(From.objectProxy({})),
  'From.arrayProxy': () => proxied(From.arrayProxy([])),
  'From.event': () => heard(emitter => From.event(emitter, 'move', {})),
  'From.eventField': () => heard(emitter => From.eventField(emitter, 'move', 'to', {})),
  'From.derived': () => over(source => From.derived(values => ({ ...values }), { source })),
  'From.iterator': () => over(From.iterator),
  'From.defer': () => over(source => From.defer(() => source)),
  'From.retrying': () => over(source => From.retrying(() => source)),
  'From.observable': () => over(source => From.observable(({ set }) => source.onValue(set))),
  'From.array': () => ({ stream: From.array([{}]) }),
  'From.count': () => ({ stream: From.count() }),
  'From.func': () => ({ stream: From.func(() => ({})) }),
};

/** The sources and operators that have `last()`. The law finds them by itself, and this shows that it found them all. */
const KNOWN =
  /^From\.(value|boolean|number|string|arrayObject|object|\w+Proxy|event|eventField|derived)$|^withValue$|^combineLatest/;

const hasLast = stream => typeof stream.last === 'function';

/** A row's arguments, with a `last()` for each further source, since an operator may have one only if they all do. */
const argumentsOf = name => operatorRows[name].args?.(() => From.value({})) ?? [];

/** Every way to make a stream of another: each form of each operator, and the functions that compose them. */
const layers = Object.entries({
  run: source => Rx.run(source),
  wrap: source => Rx.wrap(source),
  'From.derived': source => From.derived(values => ({ ...values }), { source }),
  'async From.derived': source => From.derived(async values => ({ ...values }), { source }),
  'From.derived of a diamond': source =>
    From.derived(values => ({ ...values }), { source, pair: Rx.combineLatestToArray([source, source]) }),
});
for (const name of Object.keys(operatorRows)) {
  const writable = (source, args) => Rx.writable(Object.assign(Rx.run(source), { set() {} }), Ops[name](...args));
  const forms = operatorRows[name].pick ? formsOf(name) : { ...formsOf(name), writable };
  for (const [form, apply] of Object.entries(forms))
    layers.push([`${name} (${form})`, source => apply(source, argumentsOf(name))]);
}
const layersWithLast = layers.filter(([, apply]) => hasLast(apply(From.value({}))));

/** Holds the law on one stream, with no reader, with a prompt one, and with a slow one besides. */
async function expectStable(t, clock, title, { stream, change }) {
  // These two cannot know of a change at once: `withValue` waits for a reader, and an async function for its result.
  const lags = /withValue|async/.test(title);
  const readers = [
    () => {},
    () => stream.onValue(() => {}),
    () => Rx.forEach(stream, () => new Promise(resolve => setTimeout(resolve, 5))),
  ];
  let changes = 0;
  for (const read of readers) {
    read();
    stream.last();
    await clock.runAllAsync();
    const before = stream.last();
    for (let count = 0; count < 3; count++) change(++changes);
    let last = stream.last();
    t.is(stream.last(), last, title);
    if (lags) {
      await clock.runAllAsync();
      stream.last();
      await clock.runAllAsync();
      last = stream.last();
    } else t.not(last, before, title);
    for (let tick = 0; tick < 4; tick++) {
      await clock.tickAsync(5);
      t.is(stream.last(), last, title);
    }
  }
  const last = stream.last();
  stream.dispose();
  await clock.runAllAsync();
  t.is(stream.last(), last, title);
}

test('every source has a row, and the law finds every source and operator that has last()', t => {
  const exported = ['manual', 'borrow', ...Object.keys(From).map(name => `From.${name}`)];
  t.deepEqual(Object.keys(sources).sort(), exported.sort());
  const found = [
    ...exported.filter(name => hasLast(sources[name]().stream)),
    ...Object.keys(operatorRows).filter(name => layersWithLast.some(([title]) => title.startsWith(`${name} `))),
  ];
  t.deepEqual(
    found,
    [...exported, ...Object.keys(operatorRows)].filter(name => KNOWN.test(name)),
  );
});

for (const [name, make] of Object.entries(sources).filter(([, make]) => hasLast(make().stream))) {
  test(
    `last() of ${name} is the same object until something changes, by itself and through any layer that has last()`,
    clocked(async (t, clock) => {
      await expectStable(t, clock, name, make());
      for (const [layer, apply] of layers) {
        const { stream, change } = make();
        const outer = apply(stream);
        if (hasLast(outer)) await expectStable(t, clock, `${layer} of ${name}`, { stream: outer, change });
      }
    }),
  );
}

for (const [outer, applyOuter] of layersWithLast) {
  test(
    `last() of ${outer} is the same object until something changes, over any other layer`,
    clocked(async (t, clock) => {
      // The inner layer need not have `last()` to pass a current value on, as `wrap` does.
      const passing = layers.filter(([title]) => ['run', 'wrap'].includes(title));
      for (const [inner, applyInner] of [...layersWithLast, ...passing]) {
        const nested = over(source => applyOuter(applyInner(source)));
        await expectStable(t, clock, `${outer} of ${inner}`, nested);
      }
    }),
  );
}
