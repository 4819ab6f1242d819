// A part that was changed behind the proxy is read again when it is assigned through the proxy.
import test from 'ava';
import { From } from 'pullrx';

function watched(target) {
  const { proxy, rx } = From.objectProxy(target);
  const states = [];
  rx.onValue(state => states.push(state));
  return { proxy, rx, states };
}

const edits = {
  'a new field': cart => (cart.note = undefined),
  'a deleted field': cart => delete cart.owner,
  'a new element': cart => cart.items.push({ name: 'jam' }),
  'a longer array': cart => (cart.items.length = 5),
  'a reordered array': cart => cart.items.reverse(),
  'a nested edit': cart => (cart.items[1].name = 'oil'),
  'a part that became a number': cart => (cart.items[0] = 0),
  'an edit inside a new holder': cart => {
    cart.items[0].name = 'rye';
    cart.items = [...cart.items];
  },
};

const assignments = {
  'to the same field': (proxy, cart) => (proxy.carts[0] = cart),
  'to another field': (proxy, cart) => (proxy.current = cart),
  'inside a new array': (proxy, cart) => (proxy.carts = [cart]),
  'beside a proxy': (proxy, cart) => (proxy.pair = [proxy.carts, cart]),
  'by push': (proxy, cart) => proxy.carts.push(cart),
  'by splice': (proxy, cart) => proxy.carts.splice(0, 1, cart),
  'as a locked field': (proxy, cart) => Object.defineProperty(proxy, 'fixed', { value: cart, enumerable: true }),
  'as its own proxy': proxy => Object.assign(proxy.carts, { 0: proxy.carts[0] }),
  "as its holder's proxy": proxy => Object.assign(proxy, { carts: proxy.carts }),
};

for (const [way, assign] of Object.entries(assignments)) {
  test(`a changed part that is assigned ${way} is emitted once, as it is now`, t => {
    for (const [name, edit] of Object.entries(edits)) {
      const cart = { owner: 'Ada', items: [{ name: 'tea' }, { name: 'egg' }] };
      const target = { carts: [cart] };
      const { proxy, rx, states } = watched(target);
      const [first, copy] = [rx.last(), structuredClone(target)];
      edit(cart);
      assign(proxy, cart);
      t.deepEqual([states, first], [[target], copy], name);
    }
  });
}

test('a changed part that is given to a setter again is emitted, though the setter keeps it out of sight', t => {
  let hidden = ['a'];
  const { proxy, states } = watched({
    get tags() {
      return hidden;
    },
    set tags(value) {
      hidden = value;
    },
  });
  hidden.push('b');
  proxy.tags = hidden;
  t.deepEqual(states, [{ tags: ['a', 'b'] }]);
});

test('an unchanged part that is assigned again emits nothing, with a cycle or a NaN in it', t => {
  const node = { weight: NaN, links: [] };
  node.links.push(node);
  const { proxy, states } = watched({ node });
  proxy.node = node;
  t.deepEqual(states, []);
});

test('the unchanged rows of a list that is assigned again keep their identity, even if they moved', t => {
  const rows = [{ id: 1 }, { id: 2 }, { id: 3 }];
  const { proxy, rx } = watched({ rows });
  const [one, , three] = rx.last().rows;
  rows.reverse()[1].id = 20;
  proxy.rows = rows;
  t.deepEqual(rx.last().rows, [{ id: 3 }, { id: 20 }, { id: 1 }]);
  t.true(rx.last().rows[0] === three && rx.last().rows[2] === one);
});

test('an emitted part that was put in behind the proxy is copied, and so never changes', t => {
  const saved = [];
  const { proxy, rx } = watched({ draft: { text: 'a' }, saved });
  const { draft } = rx.last();
  saved.push({ draft });
  proxy.saved = saved;
  proxy.saved[0].draft.text = 'b';
  t.deepEqual([draft.text, rx.last().saved], ['a', [{ draft: { text: 'b' } }]]);
});

test('a changed Date is found, where rx had kept an earlier one of the same time', t => {
  const { proxy, rx } = watched({ job: { due: new Date(0) } });
  const job = { due: new Date(0) };
  proxy.job = job;
  job.due.setTime(9);
  proxy.job = job;
  t.is(+rx.last().job.due, 9);
});

test('rx holds the very Map that the object does, so only a new Map is emitted', t => {
  const index = new Map();
  const { proxy, rx, states } = watched({ index });
  proxy.index = index.set('a', 1);
  t.deepEqual([rx.last().index.size, states.length], [1, 0]);
  proxy.index = new Map(index);
  t.is(states.length, 1);
});
