import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { From } from 'pullrx';
import { settings } from '../properties/settings.js';
import { isCollected } from '../support/memory.js';

const rowsOf = (...ids) => ids.map(id => ({ id, tags: [] }));

function emissionsOf(rx) {
  const states = [];
  rx.onValue(state => states.push(state));
  return states;
}

test('set and update write neither into the part that they replace nor into the one that they are given', t => {
  const [small, large] = [12, 20].map(size => ({ size, families: ['serif'] }));
  const target = { font: small };
  const { proxy, rx } = From.objectProxy(target);
  rx.update({ font: large });
  proxy.font.families.push('mono');
  rx.updateField('font.size', 30);
  t.deepEqual(target, { font: { size: 30, families: ['serif', 'mono'] } });
  rx.set({ font: small });
  proxy.font.families.pop();
  t.deepEqual(
    [small, large],
    [12, 20].map(size => ({ size, families: ['serif'] })),
  );
});

test('updateField writes where the proxy would, so a part that you hold stays in use', t => {
  const { proxy, rx } = From.objectProxy({ user: { name: 'a', age: 1 } });
  const { user } = proxy;
  rx.updateField('user.name', 'b');
  rx.update({ user: { name: 'b', age: 1 } });
  user.age++;
  t.deepEqual([user.name, rx.last()], ['b', { user: { name: 'b', age: 2 } }]);
});

test('a proxy of a part that rx has replaced no longer changes the state', t => {
  const { proxy, rx } = From.objectProxy({ user: { name: 'a' } });
  const { user } = proxy;
  rx.update({ user: { name: 'b' } });
  user.name += '!';
  t.deepEqual([user.name, proxy.user.name, rx.last().user.name], ['a!', 'b', 'b']);
});

test('a value that holds proxies or emitted parts is left as it was, and is still found', t => {
  const target = { rows: rowsOf(1, 2), picks: [] };
  const { proxy, rx } = From.objectProxy(target);
  const emitted = rx.last().rows[1];
  const pick = { live: proxy.rows[0], old: emitted };
  proxy.picks.push(pick);
  pick.live.id = 5;
  proxy.picks[0].old.id = 6;
  t.true(pick.old === emitted && proxy.picks.includes(pick));
  t.deepEqual([emitted.id, rx.last().rows[0].id, rx.last().picks[0].live.id], [2, 5, 5]);
  t.deepEqual(structuredClone(target), rx.last());
});

test('what rx is given twice, or is given from its own state, becomes separate parts', t => {
  const { proxy, rx } = From.objectProxy({ rows: rowsOf(1), draft: null, saved: null });
  const [row] = rx.last().rows;
  rx.update({ draft: row, saved: row, rows: [{ ...row, id: 0 }, row] });
  proxy.draft.tags.push('draft');
  proxy.rows[0].tags.push('new');
  t.deepEqual([rx.last().saved, rx.last().rows[1]], rowsOf(1, 1));
});

test('a part that is in two places changes in both, from either side', t => {
  const { proxy, rx } = From.objectProxy({ rows: rowsOf(1) });
  proxy.selected = proxy.rows[0];
  rx.updateField('selected.id', 2);
  proxy.rows[0].tags.push('x');
  const row = { id: 2, tags: ['x'] };
  t.deepEqual(rx.last(), { rows: [row], selected: row });
});

test('rows that only move keep their identity, in the proxy and in what is emitted', t => {
  const { proxy, rx } = From.objectProxy({ rows: rowsOf(1, 2, 3) });
  const [held, emitted] = [proxy.rows[2], rx.last().rows[2]];
  proxy.rows.shift();
  rx.update({ rows: rx.last().rows.toReversed() });
  t.is(proxy.rows[0], held);
  t.is(rx.last().rows[0], emitted);
});

test('a frozen part refuses the proxy, is replaced by rx, and does not hide changes below it', t => {
  const frozen = Object.freeze({ n: 1, inner: { n: 1 } });
  const { proxy, rx } = From.objectProxy({ frozen, later: { inner: { n: 1 } } });
  t.throws(() => (proxy.frozen.n = 2), { instanceOf: TypeError });
  t.true(Object.isFrozen(proxy.frozen));
  proxy.frozen.inner.n = 2;
  Object.freeze(proxy.later).inner.n = 2;
  t.deepEqual(rx.last(), { frozen: { n: 1, inner: { n: 2 } }, later: { inner: { n: 2 } } });
  rx.updateField('frozen.n', 3);
  t.deepEqual([frozen.n, proxy.frozen.n, rx.last().frozen.n], [1, 3, 3]);
});

test('rx cannot change the fields of an object that is itself frozen', t => {
  const { proxy, rx } = From.objectProxy(Object.freeze({ n: 1, inner: { n: 1 } }));
  t.throws(() => rx.update({ n: 2 }), { instanceOf: TypeError });
  proxy.inner.n = 2;
  t.deepEqual(rx.last(), { n: 1, inner: { n: 2 } });
});

test('a getter is read again on every change, wherever it is and whatever it reads', t => {
  const rowFor = id => ({
    get selected() {
      return target.selection === id;
    },
  });
  const target = {
    selection: 0,
    rows: [rowFor(0), rowFor(1)],
    get next() {
      return this.selection + 1;
    },
  };
  const { proxy, rx } = From.objectProxy(target);
  const [first, states] = [rx.last(), emissionsOf(rx)];
  rx.update({ selection: 1 });
  rx.set(first);
  proxy.selection = 1;
  const second = { selection: 1, rows: [{ selected: false }, { selected: true }], next: 2 };
  t.deepEqual(states, [second, first, second]);
});

test('a replaced part keeps each getter whose value was left as it was', t => {
  const box = {
    side: 1,
    get area() {
      return this.side ** 2;
    },
  };
  const { proxy, rx } = From.objectProxy({ box });
  t.is(rx.update({ box: { ...rx.last().box, side: 3 } }).box.area, 9);
  rx.update({ box: { side: 3, area: 0 } });
  t.deepEqual([proxy.box.area, box.side], [0, 1]);
});

test('a setter is called from either side, and may keep its value out of sight', t => {
  let hidden = 0;
  const { proxy, rx } = From.objectProxy({
    get level() {
      return hidden;
    },
    set level(value) {
      hidden = Math.min(value, 10);
    },
  });
  const states = emissionsOf(rx);
  proxy.level = 5;
  rx.update({ level: 50 });
  t.deepEqual(states, [{ level: 5 }, { level: 10 }]);
});

test('a getter that throws fails that change alone, and is not read once its part is removed', t => {
  const label = {
    get text() {
      return target.user.name;
    },
  };
  const target = { user: { name: 'a' }, label };
  const { proxy, rx } = From.objectProxy(target);
  t.throws(() => (proxy.user = null), { instanceOf: TypeError });
  proxy.user = { name: 'b' };
  t.is(rx.last().label.text, 'b');
  rx.set({ user: null });
  t.deepEqual(rx.last(), { user: null });
});

test('a change that bypasses the proxy, or is made inside a Date or a Map, emits nothing', t => {
  const target = { n: 0, when: new Date(0), map: new Map() };
  const { proxy, rx } = From.objectProxy(target);
  const states = emissionsOf(rx);
  target.n = 1;
  proxy.when.setTime(1);
  proxy.map.set(1, 1);
  t.deepEqual(states, []);
});

for (const [way, remove] of Object.entries({
  assignment: ({ proxy }) => (proxy.rows = proxy.rows.map(({ tags }) => ({ tags }))),
  pop: ({ proxy }) => proxy.rows.pop(),
  length: ({ proxy }) => (proxy.rows.length = 0),
  delete: ({ proxy }) => delete proxy.rows,
  update: ({ rx }) => rx.update({ rows: [] }),
})) {
  test(`a part that ${way} removes is let go, though it has a cycle and a getter and holds a part that stays`, async t => {
    const pair = From.objectProxy({ tags: [], rows: [] });
    function addRow() {
      const payload = new Map();
      pair.proxy.rows.push(Object.defineProperty({ payload, child: {} }, 'size', { get: Number, enumerable: true }));
      const [row] = pair.proxy.rows;
      row.tags = pair.proxy.tags;
      row.child.parent = row;
      return new WeakRef(payload);
    }
    const reference = addRow();
    remove(pair);
    t.true(await isCollected(reference));
    t.deepEqual(pair.rx.last().tags, []);
  });
}

test('a change looks into no row but its own', t => {
  let looks = 0;
  const counting = (...parameters) => {
    looks++;
    return Reflect.ownKeys(...parameters);
  };
  const { proxy, rx } = From.arrayProxy(rowsOf(1, 2, 3).map(row => new Proxy(row, { ownKeys: counting })));
  looks = 0;
  proxy.push({ id: 4 });
  proxy[3].id++;
  rx.updateField('3.id', 6);
  t.deepEqual([looks, rx.last()[3]], [0, { id: 6 }]);
});

test('rx can be changed inside the callback of an array method', t => {
  const { proxy, rx } = From.objectProxy({ rows: rowsOf(1, 2), total: 0 });
  proxy.rows.forEach(row => {
    row.id *= 10;
    rx.update({ total: rx.last().total + row.id });
  });
  t.deepEqual(rx.last(), { rows: rowsOf(10, 20), total: 30 });
});

test('a very long chain can be put in, changed and taken out', t => {
  const chain = () => Array.from({ length: 20_000 }).reduce(next => Object.freeze({ next }), {});
  const { proxy, rx } = From.objectProxy({ chain: chain() });
  rx.update({ chain: chain() });
  proxy.other = chain();
  delete proxy.chain;
  t.deepEqual([Object.keys(rx.last()), Object.keys(proxy.other)], [['other'], ['next']]);
});

test('a getter can call array methods through the proxy, even one that writes', t => {
  const { proxy, rx } = From.objectProxy({ list: { numbers: [2] }, view: {} });
  proxy.view.stats = {
    get even() {
      return proxy.list.numbers.filter(n => n % 2 === 0).length;
    },
    get least() {
      return proxy.list.numbers.sort()[0];
    },
  };
  const states = emissionsOf(rx);
  proxy.list.numbers.push(1);
  proxy.list.numbers.push(0);
  t.deepEqual(states, [
    { list: { numbers: [1, 2] }, view: { stats: { even: 1, least: 1 } } },
    { list: { numbers: [0, 1, 2] }, view: { stats: { even: 2, least: 0 } } },
  ]);
});

test('last() is current inside the callback of an array method, and reading it emits nothing', t => {
  const { proxy, rx } = From.objectProxy({ rows: [{ n: 0 }, { n: 0 }] });
  const sum = From.derived(({ rx }) => rx.rows[0].n + rx.rows[1].n, { rx });
  const [states, sums, paths] = [emissionsOf(rx), [], []];
  rx.onDiff(changes => paths.push(changes.map(({ path }) => path)));
  let seen;
  proxy.rows.forEach(row => {
    row.n++;
    sums.push(sum.last());
    seen = rx.last();
  });
  t.deepEqual([sums, states.length, paths], [[1, 2], 1, [['rows.0.n', 'rows.1.n']]]);
  t.is(states[0], seen);
});

test('a set of last() inside the callback of an array method loses no edit', t => {
  const { proxy, rx } = From.objectProxy({ rows: [{ n: 0 }, { n: 0 }], touched: false });
  proxy.rows.forEach(row => {
    row.n++;
    rx.set({ ...rx.last(), touched: true });
  });
  t.deepEqual(rx.last(), { rows: [{ n: 1 }, { n: 1 }], touched: true });
});

test('a setter can read last() before it keeps its value', t => {
  let hidden = 0;
  const { proxy, rx } = From.objectProxy({
    get total() {
      return hidden;
    },
    set total(value) {
      hidden = rx.last().total + value;
    },
  });
  const states = emissionsOf(rx);
  proxy.total = 2;
  rx.update({ total: 3 });
  t.deepEqual(states, [{ total: 2 }, { total: 5 }]);
});

test('a getter that throws is undefined in rx, and only the change that broke it throws, once it is emitted', t => {
  const target = {
    user: { name: 'a' },
    zoom: 0,
    get label() {
      return this.user.name;
    },
  };
  const { proxy, rx } = From.objectProxy(target);
  const [first, states] = [rx.last(), emissionsOf(rx)];
  t.throws(() => (proxy.user = null), { instanceOf: TypeError });
  proxy.zoom = 1;
  rx.set(first);
  t.throws(() => rx.update({ user: null }), { instanceOf: TypeError });
  const broken = { user: null, zoom: 0, label: undefined };
  t.deepEqual(states, [broken, { ...broken, zoom: 1 }, first, broken]);
  t.throws(() => From.objectProxy(target), { instanceOf: TypeError });
});

test('a broken getter throws again when rx puts it on a new copy of its part', t => {
  const card = {
    user: { name: 'a' },
    get label() {
      return this.user.name;
    },
  };
  const { proxy, rx } = From.objectProxy({ card });
  t.throws(() => (proxy.card.user = null), { instanceOf: TypeError });
  t.throws(() => rx.update({ card: { ...rx.last().card, zoom: 1 } }), { instanceOf: TypeError });
  t.deepEqual(rx.last().card, { user: null, label: undefined, zoom: 1 });
});

test('a setter is called after the plain fields are written, and only if its getter then gives another value', t => {
  const { proxy, rx } = From.objectProxy({
    get all() {
      return this.todos.every(({ done }) => done);
    },
    set all(done) {
      for (const todo of this.todos) todo.done = done;
    },
    todos: [{ done: true }, { done: false }],
  });
  const before = rx.last();
  proxy.all = true;
  rx.set(before);
  t.deepEqual(rx.last(), { all: false, todos: [{ done: true }, { done: false }] });
  t.deepEqual(rx.update({ all: true, todos: [{ done: false }] }), { all: true, todos: [{ done: true }] });
});

const pricedRow = quantity => ({
  quantity,
  get total() {
    return this.quantity * 10;
  },
});

for (const [way, change] of Object.entries({
  pop: proxy => proxy.rows.pop(),
  'a shift and an edit': proxy => {
    proxy.rows.shift();
    proxy.rows[0].quantity = 5;
  },
  'plain rows': proxy => (proxy.rows = [{ quantity: 0, total: 0 }]),
  delete: proxy => delete proxy.rows && delete proxy.total,
})) {
  test(`an undo of ${way} brings the getters back`, t => {
    const { proxy, rx } = From.objectProxy(Object.assign(pricedRow(0), { rows: [1, 2].map(pricedRow) }));
    const before = rx.last();
    change(proxy);
    rx.set(before);
    t.deepEqual(rx.last(), before);
    for (const part of [proxy, ...proxy.rows]) part.quantity = 8;
    t.deepEqual(
      [rx.last(), ...rx.last().rows].map(({ total }) => total),
      [80, 80, 80],
    );
  });
}

test('a row keeps its getters when rx moves it within its list, or proxy moves it to another', t => {
  const { proxy, rx } = From.objectProxy({ open: [1, 2].map(pricedRow), done: [] });
  rx.update({ open: rx.last().open.toReversed() });
  proxy.done.push(proxy.open.pop());
  for (const row of [...proxy.open, ...proxy.done]) row.quantity++;
  t.deepEqual([rx.last().open[0].total, rx.last().done[0].total], [30, 20]);
});

test('an emitted part that is saved elsewhere in the state keeps its values, also through an undo', t => {
  const target = {
    count: 1,
    history: [],
    get double() {
      return target.count * 2;
    },
  };
  const { proxy, rx } = From.objectProxy(target);
  const saved = rx.update({ history: [rx.last()] });
  proxy.count = 2;
  t.is(rx.last().history[0].double, 2);
  proxy.history.pop();
  rx.set(saved);
  proxy.count = 3;
  t.deepEqual([rx.last().double, rx.last().history[0].double], [6, 2]);
});

test('a spread copy that moves, a new object given to rx and an emitted part given to proxy hold plain values', t => {
  const { proxy, rx } = From.objectProxy({ rows: [1, 2].map(pricedRow) });
  const second = rx.last().rows[1];
  rx.update({ rows: [{ ...second, quantity: 7 }], added: pricedRow(3) });
  proxy.saved = second;
  proxy.added.quantity = proxy.saved.quantity = 7;
  const { rows, added, saved } = rx.last();
  t.deepEqual([rows[0].total, added.total, saved.total], [20, 30, 20]);
});

test('a getter that names its object, and not this, still reads the part that rx has replaced', t => {
  const row = {
    quantity: 1,
    get total() {
      return row.quantity * 10;
    },
  };
  const { rx } = From.objectProxy({ row });
  t.deepEqual(rx.update({ row: { ...rx.last().row, quantity: 2 } }).row, { quantity: 2, total: 10 });
});

test('a held proxy follows a part that rx leaves in place or moves within its parent, and no other', t => {
  const changes = {
    equal: () => ({ a: { row: { n: 0 } } }),
    inPlace: ({ a }) => ({ a: { ...a, more: 1 } }),
    swapped: ({ a, b }) => ({ a: b, b: a }),
    renamed: ({ a }) => ({ a: { other: a.row } }),
    equalBelow: () => ({ a: { row: { n: 0 }, more: 1 } }),
    otherParent: ({ a }) => ({ a: {}, b: { row: a.row } }),
    edited: ({ a }) => ({ a: { row: { ...a.row, more: 1 } } }),
  };
  const followed = Object.keys(changes).filter(name => {
    const { proxy, rx } = From.objectProxy({ a: { row: { n: 0 } }, b: {} });
    const held = proxy.a.row;
    rx.update(changes[name](rx.last()));
    held.n = 9;
    return JSON.stringify(rx.last()).includes('9');
  });
  t.deepEqual(followed, ['equal', 'inPlace', 'swapped', 'renamed']);
});

test('an undo makes separate parts of one that was in two places and has changed', t => {
  const { proxy, rx } = From.objectProxy({ rows: [{ n: 0 }] });
  proxy.selected = proxy.rows[0];
  const before = rx.last();
  proxy.selected.n = 5;
  rx.set(before);
  proxy.selected.n = 7;
  t.deepEqual(rx.last(), { rows: [{ n: 0 }], selected: { n: 7 } });
});

test('freezing through the proxy stores proxies in the object, and freezing beforehand does not', t => {
  const inner = { n: 1 };
  const target = { early: Object.freeze({ inner }), late: { inner } };
  const { proxy, rx } = From.objectProxy(target);
  Object.freeze(proxy.late);
  t.is(target.early.inner, inner);
  t.is(target.late.inner, proxy.early.inner);
  assert.throws(() => structuredClone(target), { name: 'DataCloneError' });
  t.deepEqual(structuredClone(rx.last()), { early: { inner }, late: { inner } });
});

test('an assignment into a part that its handler freezes throws, but is made and emitted', t => {
  const { proxy, rx } = From.objectProxy({ part: { inner: null } });
  rx.onValue(() => Object.freeze(proxy.part));
  t.throws(() => (proxy.part.inner = { n: 1 }), { instanceOf: TypeError });
  t.deepEqual([proxy.part.inner.n, rx.last()], [1, { part: { inner: { n: 1 } } }]);
});

const isPart = value => typeof value === 'object' && value !== null;

/** Fails unless the same paths lead to the same values in both, however their cycles are laid out. */
function assertAlike(first, second) {
  const seen = new Map();
  const pairs = [[first, second, '']];
  for (const [a, b, path] of pairs) {
    if (!isPart(a) || !isPart(b)) assert.equal(a, b, path);
    else if (!seen.get(a)?.has(b)) {
      seen.set(a, (seen.get(a) ?? new Set()).add(b));
      assert.deepEqual([Object.keys(a).sort(), a.length], [Object.keys(b).sort(), b.length], path);
      for (const key of Object.keys(a)) pairs.push([a[key], b[key], `${path}.${key}`]);
    }
  }
}

/** Follows `turns` down from `root` for as long as they lead to parts. */
function descend(root, turns) {
  const keys = [];
  let part = root;
  for (const turn of turns) {
    const choices = Object.keys(part).filter(key => isPart(part[key]));
    if (!choices.length) break;
    keys.push(choices[turn % choices.length]);
    part = part[keys.at(-1)];
  }
  return { part, keys };
}

test('with aliases, frozen parts, getters and cycles, both sides agree after any changes, and nothing else is written to', t => {
  const values = {
    number: ({ n }) => n,
    rows: ({ n }) => rowsOf(n, n + 1, n),
    frozen: ({ n }) => Object.freeze({ a: n, b: { a: n } }),
    getter: ({ n, target }) => ({
      a: n,
      get own() {
        return typeof this.a;
      },
      get outer() {
        return [Object.keys(target).length];
      },
    }),
    cycle({ n }) {
      const part = { a: n, b: {} };
      part.b.a = part;
      return part;
    },
    alias: ({ proxy, from }) => descend(proxy, from).part,
    wrappedAlias: ({ proxy, from }) => [{ a: descend(proxy, from).part }],
    emitted: ({ rx, from }) => descend(rx.last(), from).part,
    spread: ({ rx, from, n }) => ({ ...descend(rx.last(), from).part, a: n }),
    reversed: ({ rx, from }) => Object.values(descend(rx.last(), from).part).reverse(),
  };
  const onProxy = change => (step, value) => {
    const { part } = descend(step.proxy, step.to);
    if (!Object.isFrozen(part)) change(part, Array.isArray(part) ? step.n % (part.length + 1) : step.key, value);
  };
  const changes = {
    assign: onProxy((part, key, value) => (part[key] = value)),
    remove: onProxy((part, key) => (Array.isArray(part) ? part.splice(key, 1) : delete part[key])),
    reorder: onProxy((part, key, value) => (Array.isArray(part) ? part.reverse().unshift(value) : undefined)),
    freeze({ proxy, to }) {
      const { part } = descend(proxy, to);
      if (part !== proxy) Object.freeze(part);
    },
    update: ({ rx, key, give }, value) => rx.update({ [key]: give(value) }),
    set: ({ rx, key, give }, value) => rx.set({ c: rx.last().a ?? 0, [key]: give(value) }),
    undo: ({ rx, n, history }) => rx.set(history.at(-1 - n)?.[0] ?? {}),
    updateField({ rx, to, key, give }, value) {
      const { part, keys } = descend(rx.last(), to);
      rx.updateField([...keys, Array.isArray(part) ? 0 : key].join('.'), give(value));
    },
  };
  const turns = fc.array(fc.nat(3), { maxLength: 3 });
  const step = fc.record({
    change: fc.constantFrom(...Object.keys(changes)),
    value: fc.constantFrom(...Object.keys(values)),
    key: fc.constantFrom('a', 'b', 'c'),
    n: fc.nat(2),
    from: turns,
    to: turns,
    inHandler: fc.boolean(),
  });

  function check(steps) {
    const target = { a: rowsOf(0, 1), b: { a: 0 } };
    const { proxy, rx } = From.objectProxy(target);
    const [history, given, waiting, errors] = [[], [], [], []];
    function apply({ change, value, ...rest }) {
      const isOwned = !/alias|getter/i.test(value);
      const give = part => {
        if (isOwned) given.push([part, structuredClone(part)]);
        return part;
      };
      const context = { ...rest, target, proxy, rx, history, give };
      changes[change](context, values[value](context));
      assertAlike(proxy, rx.last());
      assertAlike(target, rx.last());
    }
    const onState = state => {
      history.push([state, structuredClone(state)]);
      if (waiting.length) apply(waiting.shift());
    };
    rx.onValue(onState, { onError: error => errors.push(error) });
    for (const step of steps) {
      // A field cannot be frozen while it is being assigned.
      if (step.inHandler && step.change !== 'freeze') waiting.push(step);
      else apply(step);
    }
    assert.deepEqual(errors, []);
    if (history.length) assert.equal(history.at(-1)[0], rx.last());
    for (const [part, copy] of [...history, ...given]) assertAlike(part, copy);
  }
  t.notThrows(() => fc.assert(fc.property(fc.array(step, { maxLength: 25, size: 'max' }), check), settings(300)));
});
