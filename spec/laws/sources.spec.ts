import { EventEmitter, getEventListeners } from 'node:events';
import test from 'ava';
import * as Rx from 'pullrx';
import { clocked, finish, settle, watch } from '../support/clock.js';
import { leftOpen, probe, silent } from '../support/probe.js';
import { expectRefusal, OPAQUE, starts, stops } from './stops.js';

const { From } = Rx;
const none = () => [];

function settable(make, values = OPAQUE) {
  return options => {
    const stream = make(options);
    return { stream, gives: values, feed: () => values.forEach(value => stream.set(value)) };
  };
}

/**
 * One row for each source. `make(options)` gives a `stream` that emits `gives` once `feed` is called and does not end,
 * and `holds`, which lists what it has not let go of. `bad` are argument lists that it must refuse.
 */
const rows = {
  manual: {
    make: settable(options => Rx.manual(options)),
    bad: [[{ buffer: 0 }], [{ overflow: 'drop' }], [{ size: 1 }]],
  },
  'From.value': { make: settable(options => From.value('first', options)), bad: [[1, { lazy: true }]] },
  'From.boolean': { make: settable(options => From.boolean(true, options), [false, false]), bad: [[0]] },
  'From.number': { make: settable(options => From.number(1, options), [0, NaN]), bad: [['1'], [null]] },
  'From.string': { make: settable(options => From.string('a', options), ['', 'b']), bad: [[1]] },
  'From.arrayObject': { make: settable(options => From.arrayObject([1], options), [[], OPAQUE]), bad: [['ab']] },
  'From.array': {
    make: options => ({ stream: From.array([...OPAQUE, ...Array(999)], { interval: 1, ...options }), gives: OPAQUE }),
    bad: [[], [new Set()], [[], { interval: -1 }]],
  },
  'From.count': {
    make: options => ({ stream: From.count({ interval: 1, ...options }), gives: [0, 1, 2] }),
    bad: [[3], [{ amount: -1 }], [{ offset: NaN }]],
  },
  'From.func': {
    make(options) {
      const values = [...OPAQUE];
      const holds = () => (values.length === OPAQUE.length ? [] : ['called']);
      return { stream: From.func(() => values.shift(), { interval: 1, ...options }), gives: OPAQUE, touched: holds };
    },
    bad: [[], [none, { interval: 'soon' }], [none, { maximumRepeats: 0 }], [none, { lazy: true }]],
  },
  'From.iterator': {
    make(options) {
      const source = silent(...OPAQUE);
      return { stream: From.iterator(source, options), gives: OPAQUE, holds: () => leftOpen(source) };
    },
    bad: [[], [{}], [[], { signal: {} }], [async function* () {}]],
  },
  'From.event': {
    make(options) {
      const emitter = new EventEmitter();
      const feed = () => OPAQUE.forEach(value => emitter.emit('value', value));
      const stream = From.event(emitter, 'value', undefined, { end: 'end', ...options });
      return { stream, gives: OPAQUE, feed, holds: () => emitter.eventNames() };
    },
    bad: [
      [null, 'click'],
      [{}, 'click'],
      ['#id', 'click'],
      [new EventTarget()],
      [new EventTarget(), 'a', undefined, { debug: 1 }],
    ],
  },
  'From.eventField': {
    listensUntilDisposed: true,
    make(options) {
      const emitter = new EventEmitter();
      const gives = OPAQUE.slice(1);
      const feed = () => gives.forEach(x => emitter.emit('move', { x }));
      return {
        stream: From.eventField(emitter, 'move', 'x', 0, options),
        gives,
        feed,
        holds: () => emitter.eventNames(),
      };
    },
    bad: [
      [new EventTarget(), 'move'],
      [new EventTarget(), 'move', 'x'],
    ],
  },
  'From.observable': {
    make(options) {
      const setters = new Set();
      const stream = From.observable(({ set }) => (setters.add(set), () => setters.delete(set)), options);
      return {
        stream,
        gives: OPAQUE,
        feed: () => setters.forEach(set => OPAQUE.forEach(value => set(value))),
        holds: () => [...setters],
      };
    },
    bad: [[], [none, { buffer: '1' }]],
  },
  'From.derived': {
    takesNoOptions: true,
    make() {
      const source = silent(...OPAQUE);
      return { stream: From.derived(({ source }) => source, { source }), gives: OPAQUE, holds: () => leftOpen(source) };
    },
    bad: [[1, {}], [none], [none, { a: 1 }]],
  },
  'From.retrying': {
    make(options) {
      const source = silent(...OPAQUE);
      return { stream: From.retrying(() => source, options), gives: OPAQUE, holds: () => leftOpen(source) };
    },
    bad: [[], [none, { attempts: 0 }], [none, { repeat: 1 }]],
  },
  'From.defer': {
    make(options) {
      const source = silent(...OPAQUE);
      const signals = [];
      const stream = From.defer(({ signal }) => (signals.push(signal), source), options);
      const holds = () => [...leftOpen(source), ...signals.filter(({ aborted }) => !aborted)];
      return { stream, gives: OPAQUE, holds };
    },
    bad: [[], [[1]], [none, { signal: 1 }]],
  },
  'From.object': {
    make: settable(
      options => From.object({}, options),
      OPAQUE.map(value => ({ value })),
    ),
    bad: [[1], [new Map()], [{}, { deep: true }]],
  },
  'From.objectProxy': {
    takesNoOptions: true,
    make() {
      const { proxy, rx } = From.objectProxy({});
      return {
        stream: rx,
        gives: OPAQUE.map(value => ({ value })),
        feed: () => OPAQUE.forEach(value => (proxy.value = value)),
      };
    },
    bad: [[], [new Date()]],
  },
  'From.arrayProxy': {
    takesNoOptions: true,
    make() {
      const { proxy, rx } = From.arrayProxy([]);
      return { stream: rx, gives: [OPAQUE], feed: () => proxy.push(...OPAQUE) };
    },
    bad: [[{}]],
  },
  borrow: {
    takesNoOptions: true,
    make() {
      const source = probe(OPAQUE, { silent: true });
      const stream = Rx.borrow(source[Symbol.asyncIterator]());
      return { stream, gives: OPAQUE, touched: () => Array(source.reads), holds: () => Array(source.closes) };
    },
    bad: [[[1]], [null]],
  },
};

test('every source has a row', t => {
  const exported = ['manual', 'borrow', ...Object.keys(From).map(name => `From.${name}`)];
  t.deepEqual(Object.keys(rows).sort(), exported.sort());
});

for (const [name, { make, bad, listensUntilDisposed, takesNoOptions }] of Object.entries(rows)) {
  if (!listensUntilDisposed) {
    test(
      `${name} is lazy`,
      clocked(async t => {
        const { signal } = new AbortController();
        const { holds = none, touched = none } = make({ signal });
        await settle();
        t.deepEqual([...holds(), ...touched(), ...getEventListeners(signal, 'abort')], []);
      }),
    );
  }

  test(
    `${name} is connected at once, and treats values as opaque`,
    clocked(async (t, clock) => {
      for (const start of Object.values(starts)) {
        const { stream, gives, feed } = make();
        const values = start(Rx.take(stream, gives.length));
        feed?.();
        t.deepEqual(await finish(clock, values), gives);
      }
    }),
  );

  test(
    `${name} stops at once and leaves nothing, however it is stopped`,
    clocked(async (t, clock) => {
      for (const [way, start] of Object.entries(stops)) {
        const own = new AbortController();
        const { stream, feed, holds = none } = make({ signal: own.signal });
        const stop = start(stream, [], new AbortController());
        feed?.();
        await clock.tickAsync(20);
        const stopped = watch(stop());
        if (listensUntilDisposed) stream.dispose();
        await settle();
        t.like(stopped, { settled: true, error: undefined }, way);
        t.deepEqual([...holds(), ...getEventListeners(own.signal, 'abort')], [], way);
        t.is(clock.countTimers(), 0, way);
      }
    }),
  );

  test(
    `${name} stays disposed`,
    clocked(async t => {
      const { stream } = make();
      t.false(stream.isDisposed());
      stream.dispose();
      t.true(stream.isDisposed());
      t.deepEqual(await Rx.toArray(stream), []);
      if (stream.set) t.throws(() => stream.set(stream.last?.()), { message: /disposed/ });
    }),
  );

  if (!takesNoOptions) {
    test(
      `${name} ends normally on its signal`,
      clocked(async (t, clock) => {
        const controller = new AbortController();
        const { stream, gives, feed, holds = none } = make({ signal: controller.signal });
        const values = Rx.toArray(stream);
        feed?.();
        await clock.tickAsync(20);
        controller.abort();
        t.deepEqual((await values).slice(0, gives.length), gives);
        t.deepEqual(holds(), []);
        t.true(stream.isDisposed());
        t.deepEqual(await Rx.toArray(make({ signal: AbortSignal.abort() }).stream), []);
      }),
    );
  }

  test(`${name} checks its arguments at the call`, t => {
    const source = From[name.replace('From.', '')] ?? Rx[name];
    for (const parameters of bad) expectRefusal(t, name, () => source(...parameters));
  });
}
