import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { From } from 'pullrx';
import { settings } from '../properties/settings.js';

function watched(stream) {
  const [values, diffs] = [[], []];
  stream.onValue(value => values.push(value));
  stream.onDiff(changes => diffs.push(changes.map(({ path, state }) => `${state} ${path}`)));
  return { stream, values, diffs };
}

test('each change emits a fresh object that shares what did not change, and no change emits nothing', t => {
  const initial = { size: { width: 1 }, points: [{ x: 0 }, { x: 1 }] };
  const { stream, values, diffs } = watched(From.object(initial));
  stream.updateField('points.1.x', 5);
  stream.set(structuredClone(stream.last()));
  t.is(stream.update({ size: { width: 1 } }), values[0]);
  stream.set({ size: { width: 1 }, points: [{ x: 0 }], name: undefined });
  t.deepEqual(diffs, [['change points.1.x'], ['removed points.1', 'added name']]);
  t.true(values.every(({ size, points }) => size === initial.size && points[0] === initial.points[0]));
  t.deepEqual(initial.points, [{ x: 0 }, { x: 1 }]);
});

test('the untouched parts are never looked into', t => {
  const untouched = new Proxy({}, { ownKeys: () => t.fail(), get: () => t.fail() });
  const stream = From.object({ untouched, nested: { untouched, count: 0 } });
  stream.updateField('nested.count', 1);
  stream.update({ nested: { untouched, count: 2 } });
  stream.set({ ...stream.last(), more: 1 });
  t.is(stream.last().nested.count, 2);
});

test('with no initial object, the first one is all additions', t => {
  const { stream, diffs } = watched(From.object());
  t.throws(() => stream.updateField('a', 1), { message: /the object, a parent of "a", must be/ });
  t.deepEqual([stream.last(), stream.update({ a: 1 }), diffs], [undefined, { a: 1 }, [['added a']]]);
});

test('onField hears of a change at, below and above its path, once for each field that matches', t => {
  const stream = From.object({ a: { x: 1, y: 1 }, b: { x: 1 } });
  const heard = [];
  const leavers = ['a', 'a.x', '*.x', 'b*'].map(pattern =>
    stream.onField(pattern, ({ fieldName, pattern, value }) =>
      heard.push(`${pattern} ${fieldName} ${JSON.stringify(value)}`),
    ),
  );
  stream.update({ a: { x: 2, y: 2 } });
  stream.set({ a: { x: 2, y: 2 }, b: null });
  for (const leave of leavers) leave();
  stream.update({ a: 0 });
  t.deepEqual(heard, ['a a {"x":2,"y":2}', 'a.x a.x 2', '*.x a.x 2', '*.x b.x undefined', 'b* b null']);
});

test('a change made inside a handler reaches every listener after the one that caused it', t => {
  const stream = From.object({ a: 0, b: 0 });
  stream.onField('a', () => stream.updateField('b', 1));
  const { diffs } = watched(stream);
  stream.updateField('a', 1);
  t.deepEqual(diffs, [['change a'], ['change b']]);
});

test('a missing parent is an error, and no path reaches a prototype', t => {
  const stream = From.object({ list: [], when: new Date(0) });
  for (const path of [
    'no.x',
    '__proto__',
    '__proto__.x',
    'constructor.prototype.x',
    'list.length',
    'list.1',
    'when.x',
    '',
  ])
    t.throws(() => stream.updateField(path, 1), { message: /^updateField: / });
  stream.update(JSON.parse('{"__proto__":{"x":1}}'));
  stream.updateField('__proto__.x', 2);
  t.deepEqual([stream.last().x, {}.x], [undefined, undefined]);
});

test('dates compare by time, maps by identity, and cycles and long chains do no harm', t => {
  const cyclic = count => {
    const state = { count, child: {} };
    return (state.child.parent = state);
  };
  const chain = () => Array.from({ length: 20_000 }).reduce(next => ({ next }), {});
  const { stream, diffs } = watched(
    From.object({ when: new Date(0), map: new Map(), cycle: cyclic(0), chain: chain(), holes: [] }),
  );
  stream.update({ when: new Date(0), cycle: cyclic(0) });
  stream.update({ when: new Date(1), map: new Map(), cycle: cyclic(1), holes: Array(2) });
  t.deepEqual(diffs, [['change when', 'change map', 'change cycle.count', 'change holes.length']]);
  t.is(stream.last().cycle.child.parent.count, 1);
  t.notThrows(() => stream.update({ chain: chain() }));
});

test('a proxy emits for a change at any depth, and never changes what it has emitted', t => {
  const target = { user: { name: 'a' }, list: [{ id: 1 }, { id: 2 }], frozen: Object.freeze({ inner: {} }) };
  const { proxy, rx } = From.objectProxy(target);
  const { diffs } = watched(rx);
  const [first, second] = [rx.last(), proxy.list[1]];
  proxy.user.name = 'b';
  proxy.user.name = 'b';
  proxy.list = proxy.list.filter(({ id }) => id > 1);
  second.id = 3;
  proxy.copy = first.user;
  proxy.copy.name = 'c';
  delete proxy.user;
  t.deepEqual(diffs.map(String), [
    'change user.name',
    'change list.0.id,removed list.1',
    'change list.0.id',
    'added copy',
    'change copy.name',
    'removed user',
  ]);
  t.deepEqual([first.user, rx.last(), proxy.frozen.inner], [{ name: 'a' }, structuredClone(target), {}]);
  t.throws(() => (proxy.__proto__ = {}));
  rx.dispose();
  t.throws(() => (proxy.late = 1), { message: /disposed/ });
});

test('one array method is one emission, and a search finds what was put in', t => {
  const { proxy, rx } = From.arrayProxy([3, 1, 2]);
  const { values } = watched(rx);
  const item = {};
  proxy.sort().splice(0, 2, 7, 8, 9);
  proxy.length = 1;
  proxy.push(item);
  t.deepEqual([values, proxy.indexOf(item)], [[[1, 2, 3], [7, 8, 9, 3], [7], [7, {}]], 1]);
  t.throws(() => rx.set({}), { message: /same kind/ });
  t.deepEqual(rx.last(), [7, {}]);
});

test('whichever side is changed, the proxy and the stream agree, and earlier states stay as they were', t => {
  const data = fc.jsonValue({ maxDepth: 2 }).map(value => JSON.parse(JSON.stringify(value)));
  const changes = [
    ({ proxy }, value) => proxy.list.push({ value }),
    ({ proxy }) => proxy.list.reverse(),
    ({ proxy }) => proxy.list.shift(),
    ({ proxy }, value) => proxy.list.forEach(item => (item.value = structuredClone(value))),
    ({ proxy }, value) => (proxy.other = value),
    ({ proxy, rx }) => rx.update({ other: proxy.list }),
    ({ rx }, value) => rx.updateField('list.0', { value }),
    ({ rx }, other) => rx.set({ list: rx.last().list.slice(1), other }),
  ];
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.constantFrom(...changes), data), { maxLength: 20 }), steps => {
      const pair = From.objectProxy({ list: [] });
      const history = steps.map(([change, value]) => {
        change(pair, structuredClone(value));
        assert.deepEqual(JSON.parse(JSON.stringify(pair.proxy)), JSON.parse(JSON.stringify(pair.rx.last())));
        return [pair.rx.last(), JSON.stringify(pair.rx.last())];
      });
      for (const [state, text] of history) t.is(JSON.stringify(state), text);
    }),
    settings(200),
  );
});

test('a row that only moves keeps its identity, within a list or to another', t => {
  const [a, b, c, d] = ['a', 'b', 'c', 'c'].map(name => ({ name, tags: [] }));
  const { stream, diffs } = watched(From.object({ done: [a], open: [b, c, d] }));
  stream.update({ done: [b, a], open: [c, d] });
  t.true([b, a, c, d].every((row, index) => row === Object.values(stream.last()).flat()[index]));
  t.deepEqual(diffs, [['change done.0.name', 'added done.1', 'change open.0.name', 'removed open.2']]);
});

test('a field that leads into the cycle of another field is replaced along with it', t => {
  const fields = count => {
    const parent = { count, child: {} };
    parent.child.parent = parent;
    return { parent, child: parent.child };
  };
  const stream = From.object(fields(0));
  t.is(stream.update(fields(1)).child.parent.count, 1);
});

test("a change in an array's named field is a change", t => {
  const { stream, diffs } = watched(From.object({ rows: Object.assign([1], { total: 1 }) }));
  stream.update({ rows: Object.assign([1], { total: 2 }) });
  t.deepEqual(diffs, [['change rows.total']]);
});
