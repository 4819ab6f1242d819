import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { settings } from '../properties/settings.js';
import { clocked, delay, finish, onFakeClock, settle, watch } from '../support/clock.js';
import { outcomeOf, uncaught } from '../support/probe.js';

const { From, Ops } = Rx;

const doubled = n => From.derived(({ n }) => n * 2, { n });

/** A derived stream of `sources`, and the values of each call of its function. */
function recorded(sources) {
  const calls = [];
  const record = values => {
    calls.push(Object.values(values));
    return calls.at(-1);
  };
  return { stream: From.derived(record, sources), calls };
}

/** The calls that a reader of `sources` causes while `act` runs. */
async function callsFor(sources, act) {
  const { stream, calls } = recorded(sources);
  const leave = stream.onValue(() => {});
  await act();
  await settle();
  leave();
  return calls.map(String);
}

for (const [route, through] of Object.entries({
  'a derived stream': doubled,
  'a chain': n => From.derived(({ twice }) => twice, { twice: doubled(n) }),
  'an async function': n => From.derived(async ({ n }) => n * 2, { n }),
  combineLatestToArray: n => From.derived(({ pair }) => pair[0] + pair[1], { pair: Rx.combineLatestToArray([n, n]) }),
  'wrap, run and writable': n => Rx.wrap(Rx.run(doubled(Rx.writable(n)))),
})) {
  for (const [kind, make] of Object.entries({ 'From.number': () => From.number(0), manual: () => Rx.manual() })) {
    test(`each set of a ${kind} gives one call, though it also arrives through ${route}`, async t => {
      const n = make();
      const calls = await callsFor({ n, twice: through(n) }, () => [1, 2, 2].forEach(value => n.set(value)));
      t.deepEqual(calls, ['1,2', '2,4', '2,4']);
    });
  }
}

test('a ladder of diamonds calls each function once for a set, at any depth', async t => {
  const n = From.number(0);
  let calls = 0;
  const mean = ({ a, b }) => {
    calls++;
    return (a + b) / 2;
  };
  let [a, b] = [n, n];
  for (let depth = 0; depth < 5000; depth++) [a, b] = [From.derived(mean, { a, b }), From.derived(mean, { a, b })];
  const next = Rx.takeNextValue(a);
  calls = 0;
  n.set(4);
  t.deepEqual([a.last(), await next, calls], [4, 4, 9999]);
});

test('last() and all readers share the call for a set', async t => {
  const n = From.number(0);
  const { stream, calls } = recorded({ n });
  const results = Promise.all([Rx.takeNextValue(stream), Rx.takeNextValue(stream)]);
  n.set(1);
  const last = stream.last();
  t.true((await results).every(result => result === last));
  t.deepEqual(calls, [[1]]);
});

test('an object that is changed and set again gives a new call, which last() shows once it has been read', async t => {
  const list = [];
  const source = From.value(list);
  const size = From.derived(({ source }) => source.length, { source });
  const next = Rx.takeNextValue(size);
  t.is(size.last(), 0);
  list.push('a');
  source.set(list);
  t.is(size.last(), 0);
  t.deepEqual([await next, size.last()], [1, 1]);
});

test(
  'last() gives the previous result until an async source has caught up, and never goes back to an older one',
  clocked(async (t, clock) => {
    const n = From.number(1);
    const { stream, calls } = recorded({ n, late: From.derived(({ n }) => delay(n, n), { n }) });
    stream.last();
    await clock.runAllAsync();
    for (const value of [30, 10]) {
      n.set(value);
      t.deepEqual(stream.last(), [1, 1]);
    }
    await clock.runAllAsync();
    t.deepEqual(stream.last(), [10, 10]);
    t.deepEqual(calls.map(String), ['1,1', '10,10', '30,30']);
  }),
);

test(
  'async functions of one set run side by side, and a later set waits for them',
  clocked(async (t, clock) => {
    const [a, b] = [From.number(0), From.number(0)];
    const slow = () => From.derived(({ a }) => delay(10, a), { a });
    const times = Rx.toArray(
      From.derived(({ x, y, b }) => `${x} ${y} ${b} at ${clock.now}`, { x: slow(), y: slow(), b }),
      { limit: 2 },
    );
    a.set(1);
    b.set(2);
    t.deepEqual(await finish(clock, times), ['1 1 0 at 10', '1 1 2 at 10']);
  }),
);

test('the error of an inner function reaches the reader, and the next reader tries again', async t => {
  const error = new Error('inner');
  const [a, b] = [From.number(0), From.number(0)];
  let broken = true;
  const inner = From.derived(async ({ a }) => (broken ? Promise.reject(error) : a), { a });
  const { stream } = recorded({ inner, b });
  const outcome = outcomeOf(stream);
  a.set(1);
  t.deepEqual(await outcome, { values: [], error });
  broken = false;
  const next = Rx.takeNextValue(stream);
  b.set(2);
  t.deepEqual(await next, [1, 2]);
});

for (const [place, through] of Object.entries({ 'its own': stream => stream, 'an inner': doubled })) {
  test(`last() raises the rejection of ${place} function only if nobody is reading`, async t => {
    const error = new Error('not found');
    const id = From.number(1);
    const user = through(From.derived(async () => Promise.reject(error), { id }));
    const change = value =>
      uncaught(async () => {
        id.set(value);
        user.last();
        await settle();
        user.last();
      });
    const heard = [];
    user.onValue(() => {}, { onError: error => heard.push(error) });
    t.deepEqual([await change(2), heard], [[], [error]]);
    t.deepEqual(await change(3), [error]);
  });
}

test('a reader does not get the rejection of a call that last() made for the values from before it began', async t => {
  const user = From.derived(async () => Promise.reject(new Error('not found')), { id: From.number(1) });
  const heard = [];
  const raised = await uncaught(async () => {
    user.last();
    user.onValue(() => {}, { onError: error => heard.push(error) });
    await settle();
  });
  t.deepEqual([raised, heard, user.last()], [[], [], undefined]);
});

test('an inner stream that is disposed keeps its value, and lets go of its sources', async t => {
  let setUps = 0;
  let connected = 0;
  const ticks = From.observable(({ set }) => {
    setUps++;
    connected++;
    set(1);
    return () => connected--;
  });
  const [inner, other] = [doubled(ticks), From.number(0)];
  const { stream } = recorded({ inner, other });
  const values = watch(Rx.toArray(stream));
  await settle();
  inner.dispose();
  await settle();
  t.deepEqual([connected, values.settled], [0, false]);
  other.set(5);
  other.dispose();
  await settle();
  t.deepEqual(values.value.map(String), ['2,0', '2,5']);
  t.deepEqual([await Rx.toArray(stream), setUps], [[], 1]);
});

test('what was set on a writable before its dispose still arrives', async t => {
  for (const operators of [[], [Ops.transform(async n => n)]]) {
    const n = Rx.writable(Rx.manual(), ...operators);
    const calls = await callsFor({ n }, () => {
      n.set(1);
      n.set(2);
      n.dispose();
    });
    t.deepEqual(calls, ['1', '2']);
  }
});

test('what was set before takeUntil ends it still arrives through inner streams, also under monitor', async t => {
  for (const watchers of [[], [Ops.monitor(() => {})]]) {
    const [n, stop] = [From.number(0), Rx.manual()];
    const { stream } = recorded({ n, twice: doubled(n) });
    const values = Rx.toArray(stream.pipe(...watchers, Ops.takeUntil(stop)));
    n.set(1);
    n.set(2);
    stop.set(true);
    n.set(3);
    t.deepEqual((await values).map(String), ['1,2', '2,4']);
  }
});

test('an inner combineLatest keeps its options, and a stream of no sources gives one value', async t => {
  const pair = Rx.combineLatestToArray([[1], Rx.manual()], { partial: true, onSourceDone: 'break' });
  t.deepEqual(await Rx.toArray(recorded({ pair }).stream), [[[1, undefined]]]);
  t.deepEqual(await Rx.toArray(doubled(From.derived(() => 4, {}))), [8]);
  t.deepEqual(await Rx.toArray(recorded({ never: doubled([]), n: Rx.manual() }).stream), []);
});

test('a ping of an inner stream reaches its own sources only', async t => {
  let others = 0;
  const inner = doubled(From.func(() => 1));
  const other = Rx.withValue(
    From.func(() => ++others),
    { initial: 0 },
  );
  t.deepEqual(await callsFor({ inner, other }, () => inner.ping()), ['2,0']);
});

test('the result that an inner stream remembers is not used once one of its sources has changed', async t => {
  const [n, clicks, other] = [From.number(1), Rx.manual(), From.number(0)];
  const sum = From.derived(({ n, clicks }) => n + clicks, { n, clicks });
  await callsFor({ sum }, () => clicks.set(10));
  const calls = await callsFor({ n, twice: doubled(sum), other }, () => {
    other.set(1);
    n.set(2);
    clicks.set(20);
  });
  t.deepEqual(calls, ['1,22,1', '2,44,1']);
});

test('behind any other operator a source counts as a second one, so one set gives two calls', async t => {
  const n = From.number(0);
  const twice = n.pipe(
    Ops.transform(n => n * 2),
    Ops.withValue({ initial: 0 }),
  );
  t.deepEqual(await callsFor({ n, twice }, () => n.set(1)), ['0,2', '1,2']);
});

test("a set made in a handler of the same source counts from when it is delivered, after that handler's other sets", async t => {
  const [a, b] = [From.number(0), From.number(0)];
  a.onValue(value => {
    if (value !== 1) return;
    a.set(2);
    b.set(5);
  });
  t.deepEqual(await callsFor({ a, b }, () => a.set(1)), ['1,0', '1,5', '2,5']);
});

test('in any graph, at any pace, each function only sees states that existed, and each set gives one value', async t => {
  const node = fc.record({
    inputs: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
    kind: fc.constantFrom('sync', 'async', 'combined'),
    wait: fc.nat(3),
  });
  const action = fc.record({ source: fc.nat(2), look: fc.option(fc.nat()), wait: fc.option(fc.nat(4), { freq: 2 }) });

  // The value of every stream is a list of the sources' values that went into it, such as ['0=3', '1=0'].
  const merged = values => [...new Set(Object.values(values).flat(Infinity))].sort();

  async function check(clock, nodes, actions, busy) {
    const sources = [0, 1, 2].map(index => From.value([`${index}=0`]));
    const states = [merged(sources.map(source => source.last()))];
    const [streams, seen] = [[...sources], []];
    const reaches = [[0], [1], [2]];
    for (const { inputs, kind, wait } of [...nodes, { inputs: [nodes.length + 2, 0], kind: 'sync' }]) {
      const chosen = inputs.map(input => input % streams.length);
      const compute = values => {
        seen.push(merged(values));
        return kind === 'async' ? delay(wait, seen.at(-1)) : seen.at(-1);
      };
      const list = chosen.map(index => streams[index]);
      streams.push(kind === 'combined' ? Rx.combineLatestToArray(list) : From.derived(compute, { ...list }));
      reaches.push(chosen.flatMap(index => reaches[index]));
    }
    const [expected, values] = [[], []];
    const isRead = entry => reaches.at(-1).includes(Number(entry[0]));
    const reading = Rx.forEach(streams.at(-1), value => delay(busy, values.push(value)));
    for (const [index, { source, look, wait }] of actions.entries()) {
      sources[source].set([`${source}=${index + 1}`]);
      states.push(merged(sources.map(source => source.last())));
      if (isRead(`${source}`)) expected.push(states.at(-1).filter(isRead));
      if (look !== null) streams[look % streams.length].last();
      if (wait !== null) await clock.tickAsync(wait);
    }
    for (const source of sources) source.dispose();
    await finish(clock, reading);
    assert.deepEqual(values, expected);
    for (const entries of seen) {
      const existed = states.some(state => entries.every(entry => state.includes(entry)));
      assert.ok(existed, `a function was called with ${entries}`);
    }
  }
  const property = fc.asyncProperty(
    fc.array(node, { minLength: 1, maxLength: 6 }),
    fc.array(action, { maxLength: 10 }),
    fc.nat(5),
    (...parameters) => onFakeClock(clock => check(clock, ...parameters)),
  );
  await t.notThrowsAsync(fc.assert(property, settings(150)));
});
