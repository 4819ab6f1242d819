import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';
import * as redis6 from 'redis';
import * as redis5 from 'redis5';
import { clientForFile } from '../support/redis-client.js';
import { startCluster, startSentinels } from '../support/redis-groups.js';
import { startRelay } from '../support/redis-relay.js';
import { eventually } from './connect.js';

// With `claimAfter: Infinity`, an entry comes again only if it was given back.
const admin = await clientForFile(test);
const group = 'group';
const KEY = '{key}';
const read = (client, options?) =>
  fromRedisStream(client, KEY, { group, claimAfter: Infinity, maximumDeliveries: 1, ...options });
const add = (...values) => toRedisStream(values, admin, KEY);
const seen = entries => entries.map(({ value, deliveries }) => `${value} ${deliveries}`);
const blocked = async () => (await admin.clientList()).filter(({ flags }) => flags.includes('b')).length;

/** Each pending entry's delivery count, and whether it has been given back. */
const pending = async () =>
  (await admin.xPendingRange(KEY, group, '-', '+', 100)).map(
    row => `${row.deliveriesCounter} ${row.millisecondsSinceLastDelivery > 1e12 ? 'given back' : 'held'}`,
  );

async function open(t, client) {
  t.teardown(() => client.destroy());
  await client.on('error', () => {}).connect();
  return client;
}

async function behindRelay(t, options?, library = redis6) {
  const relay = await startRelay(t, admin.options.socket);
  return { relay, client: await open(t, library.createClient({ url: relay.url, ...options })) };
}

/** Reads until the test is over. */
function start(t, stream) {
  const reader = Rx.toGenerator(stream);
  t.teardown(() => reader.return());
  async function pull(amount) {
    const entries = [];
    while (entries.length < amount) entries.push((await reader.next()).value);
    return entries;
  }
  return { pull, stop: () => reader.return() };
}

/** Each gives a client, and a relay before the server that has the key. */
const kinds = {
  'a single server': (t, library) => behindRelay(t, {}, library),
  async 'a pool'(t, library) {
    const relay = await startRelay(t, admin.options.socket);
    // A pool of version 5 that has grown keeps a timer after `destroy`, which then throws. One of a fixed size has none.
    const pool = library.createClientPool({ url: relay.url }, { minimum: 3, maximum: 3 });
    return { relay, client: await open(t, pool) };
  },
  async sentinels(t, library) {
    const { primary, options, stop } = await startSentinels();
    t.teardown(stop);
    const relay = await startRelay(t, primary);
    return { relay, client: await open(t, library.createSentinel({ ...options, ...through(relay, primary) })) };
  },
  async 'a cluster'(t, library) {
    const { firstOwnerOf, options, stop } = await startCluster();
    t.teardown(stop);
    const owner = firstOwnerOf(KEY);
    const relay = await startRelay(t, owner);
    return { relay, client: await open(t, library.createCluster({ ...options, ...through(relay, owner) })) };
  },
};

const through = (relay, { port }) => ({
  nodeAddressMap: { [`127.0.0.1:${port}`]: { host: '127.0.0.1', port: relay.port } },
});

for (const [version, library] of Object.entries({ 5: redis5, 6: redis6 })) {
  for (const [kind, connect] of Object.entries(kinds)) {
    test(`version ${version}, ${kind}: a lost reply costs no delivery, and what is held stays held`, async t => {
      const { relay, client } = await connect(t, library);
      await toRedisStream(['held', 'also held', 'missed', 'also missed', 'later'], client, KEY);
      const { pull } = start(t, read(client, { quantity: 2 }));
      const held = await pull(2);
      relay.loseReplies('also missed');
      t.deepEqual(seen(await pull(3)), ['missed 1', 'also missed 1', 'later 1']);
      t.deepEqual([relay.losses, await held[0].extend(), await held[1].extend()], [1, true, true]);
    });

    test(`version ${version}, ${kind}: the lost reply of a claim costs no delivery`, async t => {
      const { relay, client } = await connect(t, library);
      await toRedisStream(['before', 'missed', 'after'], client, KEY);
      const earlier = await Rx.toArray(read(client), { limit: 3 });
      await Promise.all(earlier.map(entry => entry.release()));
      relay.loseReplies('missed', { times: 2 });
      const entries = await start(t, read(client, { maximumDeliveries: 2 })).pull(3);
      t.deepEqual(seen(entries), ['before 2', 'missed 2', 'after 2']);
      t.deepEqual([relay.losses, await entries[0].extend()], [2, true]);
    });
  }

  test(`version ${version}: a read whose connection goes silent costs no delivery`, async t => {
    const { relay, client } = await behindRelay(t, { commandOptions: { timeout: 1000 } }, library);
    await add('missed');
    relay.loseReplies('missed', { silently: true });
    t.deepEqual(seen(await start(t, read(client)).pull(1)), ['missed 1']);
  });
}

test('a lost first reply leaves alone what an earlier run under the same name was handed', async t => {
  const { relay, client } = await behindRelay(t);
  await add('earlier');
  await Rx.takeNextValue(read(admin, { consumer: 'me' }));
  await add('missed');
  relay.loseReplies('missed');
  t.deepEqual(seen(await start(t, read(client, { consumer: 'me' })).pull(1)), ['missed 1']);
  t.deepEqual(await pending(), ['1 held', '1 held']);
});

test('a lost reply leaves alone an entry that the reader has claimed as a first delivery', async t => {
  const { relay, client } = await behindRelay(t);
  await add('first');
  const { pull } = start(t, read(client, { quantity: 1 }));
  await pull(1);
  await add('elsewhere', 'claimed');
  await Rx.takeNextValue(read(admin));
  t.deepEqual(seen(await pull(1)), ['claimed 1']);
  await add('missed');
  relay.loseReplies('missed');
  t.deepEqual(seen(await pull(1)), ['missed 1']);
  t.deepEqual(await pending(), ['1 held', '1 held', '1 held', '1 held']);
});

test('the reply to giving back may be lost too', async t => {
  const { relay, client } = await behindRelay(t);
  await admin.xAdd(KEY, '12345-6789', { value: '"missed"' });
  relay.loseReplies('12345-6789', { times: 2 });
  t.deepEqual([seen(await start(t, read(client)).pull(1)), relay.losses], [['missed 1'], 2]);
});

/** Leaves a read waiting on the server that nobody hears, ahead of the reader's new one. Then each gets an entry. */
async function withStrandedRead(t) {
  const { relay, client } = await behindRelay(t);
  const reader = start(t, read(client, { quantity: 1 }));
  const first = reader.pull(1);
  await eventually(async () => (await blocked()) === 1);
  relay.strandReads();
  await eventually(async () => (await blocked()) === 2);
  await add('missed', 'received');
  t.deepEqual(seen(await first), ['received 1']);
  return reader;
}

test('what a read takes after its connection has dropped, unknown to the server, costs no delivery', async t => {
  const { pull } = await withStrandedRead(t);
  t.deepEqual(seen(await pull(1)), ['missed 1']);
  t.deepEqual(await pending(), ['1 held', '1 held']);
});

test('a stop gives back what such a read has taken', async t => {
  const { stop } = await withStrandedRead(t);
  await stop();
  await eventually(async () => (await pending())[0] === '0 given back');
  t.deepEqual(await pending(), ['0 given back', '1 held']);
});

test('after a lost reply, a batch is still one command', async t => {
  const { relay, client } = await behindRelay(t);
  await add('missed');
  relay.loseReplies('missed');
  const { pull } = start(t, read(client, { quantity: 1 }));
  await pull(1);
  await toRedisStream(Rx.From.count({ amount: 50 }), admin, KEY);
  await admin.configResetStat();
  const startedAt = performance.now();
  await pull(50);
  const [, scripts = 0] = /cmdstat_eval:calls=(\d+)/.exec(await admin.info('commandstats')) ?? [];
  // The search for idle entries comes every 5 seconds, and may give back first.
  t.true(Number(scripts) <= 2 * Math.ceil((performance.now() - startedAt) / 5000));
});

test('a stop gives back the entry of a claim that is not answered', async t => {
  const { relay, client } = await behindRelay(t);
  await add('elsewhere', 'held', 'missed', 'untouched');
  await Rx.takeNextValue(read(admin));
  relay.loseReplies('missed', { silently: true });
  const stop = new AbortController();
  const reading = Rx.toArray(read(client, { signal: stop.signal }));
  await eventually(() => relay.losses === 1);
  stop.abort();
  t.deepEqual(seen(await reading), ['held 1']);
  await eventually(async () => (await pending())[2] === '0 given back');
  t.deepEqual(await pending(), ['1 held', '1 held', '0 given back', '0 given back']);
});

test('an entry whose reply never gets through holds up no others, and is not buried', async t => {
  const { relay, client } = await behindRelay(t);
  await add('too large', 'same batch', 'next batch');
  relay.loseReplies('too large', { times: Infinity });
  const outages = [];
  const { pull } = start(t, read(client, { quantity: 2, onOutage: error => outages.push(error) }));
  t.deepEqual(seen(await pull(2)).sort(), ['next batch 1', 'same batch 1']);
  t.deepEqual([(await pending())[0], outages.length], ['0 given back', relay.losses]);
  relay.loseReplies('too large', { times: 0 });
  t.deepEqual(seen(await pull(1)), ['too large 1']);
});
