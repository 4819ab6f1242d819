import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';
import * as redis6 from 'redis';
import * as redis5 from 'redis5';
import { clientForFile } from '../support/redis-client.js';
import { startRedis } from '../support/redis-server.js';
import { eventually } from './connect.js';

const admin = await clientForFile(test);
const group = 'group';
const VALUES = [0, 1, 2, 3, 4];
const read = (options?, client = admin, key = 'key') =>
  fromRedisStream(client, key, { group, keepFor: Infinity, ...options });
const pending = (client = admin, key = 'key') => client.xPendingRange(key, group, '-', '+', 100);
const ackAll = entries => Promise.all(entries.map(entry => entry.ack()));
const seen = entries => entries.map(({ value, deliveries }) => [value, deliveries]);

/** Subscribes until the test is over, and gives the entries so far. */
function collect(t, stream) {
  const entries = [];
  t.teardown(stream.onValue(entry => entries.push(entry)));
  return entries;
}

/** Each acknowledges every entry, but none before the source has ended and `opened` has resolved. */
const holders = {
  windowBy: entries =>
    Rx.forEach(Rx.windowBy(entries, { time: entry => entry.value, size: 100 }), window => ackAll(window.value)),
  chunk: entries => Rx.forEach(Rx.chunk(entries, { quantity: 100 }), ackAll),
  prefetch: (entries, opened) => Rx.forEach(Rx.prefetch(entries, 100), entry => opened.then(entry.ack)),
  transformConcurrent: (entries, opened) =>
    Rx.toArray(Rx.transformConcurrent(entries, entry => opened.then(entry.ack), { concurrency: 100 })),
  share(entries) {
    const shared = Rx.share(entries);
    return Promise.all([Rx.toArray(shared), holders.chunk(shared)]);
  },
};

/** Starts each holder on a key of its own, and waits until it has every value. `finish` gives what each was handed. */
async function holdBehindEach(client, options) {
  const stop = new AbortController();
  const opened = new Promise(resolve => stop.signal.addEventListener('abort', resolve));
  const handed = Object.fromEntries(Object.keys(holders).map(key => [key, []]));
  const working = Object.entries(holders).map(async ([key, hold]) => {
    await toRedisStream(VALUES, client, key);
    const entries = read({ ...options, signal: stop.signal }, client, key);
    await hold(
      Rx.transform(entries, entry => (handed[key].push(entry), entry)),
      opened,
    );
    return [key, seen(handed[key]), await pending(client, key)];
  });
  await eventually(() => Object.values(handed).every(entries => entries.length >= VALUES.length));
  return () => (stop.abort(), Promise.all(working));
}

const EACH_ONCE = Object.keys(holders).map(key => [key, VALUES.map(value => [value, 1]), []]);

for (const [version, library] of Object.entries({ 5: redis5, 6: redis6 })) {
  async function open(t, url) {
    const client = library.createClient({ url, socket: { reconnectStrategy: 20 } }).on('error', () => {});
    t.teardown(() => client.destroy());
    return client.connect();
  }

  test(`version ${version}: what an operator holds goes neither to its own worker again nor to another`, async t => {
    const client = await open(t, admin.options.url);
    const finish = await holdBehindEach(client, { claimAfter: 1200 });
    const others = Object.keys(holders).map(key => read({ claimAfter: 1200 }, client, key));
    const taken = collect(t, Rx.merge(others));
    await setTimeout(2500);
    t.deepEqual([await finish(), taken], [EACH_ONCE, []]);
  });

  test(`version ${version}: an outage longer than claimAfter delivers nothing twice, and buries nothing`, async t => {
    const server = await startRedis({ durable: true, flags: ['--appendfsync', 'always'] });
    t.teardown(server.stop);
    // This client comes back long after the readers' own connections, so each reader meets its entries idle.
    const client = library.createClient({ url: server.url, socket: { reconnectStrategy: 1500 } }).on('error', () => {});
    t.teardown(() => client.destroy());
    const finish = await holdBehindEach(await client.connect(), { claimAfter: 100, maximumDeliveries: 1 });
    await server.kill();
    await setTimeout(200);
    await server.start();
    await eventually(() => client.isReady);
    await eventually(async () =>
      (await pending(client, 'chunk')).every(row => row.millisecondsSinceLastDelivery < 100),
    );
    t.deepEqual([await finish(), await client.keys('*:dead')], [EACH_ONCE, []]);
  });
}

test('without keepFor, what a worker holds is delivered to it again', async t => {
  await toRedisStream(['held'], admin, 'key');
  const entries = await Rx.toArray(read({ claimAfter: 50, keepFor: undefined }), { limit: 2 });
  t.like(entries, [{ deliveries: 1 }, { deliveries: 2 }]);
});

test('an entry is delivered again once keepFor is over, and is then kept anew', async t => {
  await toRedisStream(['held'], admin, 'key');
  const stamped = Rx.transform(read({ claimAfter: 50, keepFor: 400 }), () => performance.now());
  const [first, second, third] = await Rx.toArray(stamped, { limit: 3 });
  t.true(second - first > 350 && third - second > 350);
});

test('a worker that keeps entries still takes those of a dead one, and those left under its own name', async t => {
  await toRedisStream(['dead', 'earlier run', 'own'], admin, 'key');
  await admin.xGroupCreate('key', group, '0');
  for (const consumer of ['dead', 'me']) await admin.xReadGroup(group, consumer, { key: 'key', id: '>' }, { COUNT: 1 });
  const entries = collect(t, read({ claimAfter: 200, consumer: 'me' }));
  await eventually(() => entries.length === 3);
  t.deepEqual(seen(entries).sort(), [
    ['dead', 2],
    ['earlier run', 2],
    ['own', 1],
  ]);
});

test('a kept entry that another worker has taken is not taken back', async t => {
  await toRedisStream(['taken', 'kept'], admin, 'key');
  const keeper = Rx.toGenerator(read({ claimAfter: 60 }));
  const [{ value: taken }] = [await keeper.next(), await keeper.next()];
  await admin.xClaimJustId('key', group, 'other', 0, taken.id);
  await eventually(async () => (await pending())[0].millisecondsSinceLastDelivery > 200);
  await keeper.return();
  t.is((await pending())[0].consumer, 'other');
});

const endings = {
  'its signal': (entries, stop) => Rx.forEach(entries, ({ value }) => value === 4 && stop.abort()),
  'a stop': entries => Rx.toArray(entries, { limit: 5 }),
  'an error': entries =>
    Rx.forEach(entries, ({ value }) => value === 4 && Promise.reject(new Error('failed'))).catch(() => {}),
};

for (const [name, end] of Object.entries(endings)) {
  test(`after ${name}, kept entries that nobody acknowledges go to the next worker`, async t => {
    await toRedisStream(VALUES, admin, 'key');
    const stop = new AbortController();
    await end(read({ claimAfter: 100, signal: stop.signal }), stop);
    const entries = await Rx.toArray(read({ claimAfter: 100 }), { limit: 5 });
    t.deepEqual(
      seen(entries).sort(),
      VALUES.map(value => [value, 2]),
    );
  });
}

test('a window that is flushed by the end of its source has a whole claimAfter left', async t => {
  await toRedisStream([0], admin, 'key');
  const stop = new AbortController();
  const entries = [];
  const source = Rx.transform(read({ signal: stop.signal }), entry => (entries.push(entry), entry));
  const windows = Rx.toArray(Rx.windowBy(source, { time: entry => entry.value, size: 100 }));
  await eventually(() => entries.length);
  const [{ id, consumer }] = await pending();
  await admin.xClaimJustId('key', group, consumer, 0, id, { IDLE: 50_000 });
  stop.abort();
  const [window] = await windows;
  t.true((await pending())[0].millisecondsSinceLastDelivery < 50_000);
  await ackAll(window.value);
  t.deepEqual(await pending(), []);
});

test('a renewal takes one command for 5,000 entries, and leaves out those that were acknowledged', async t => {
  await toRedisStream(Rx.From.count({ amount: 12_000 }), admin, 'key');
  const sizes = [];
  const watched = Object.create(admin);
  watched.sendCommand = (command, options) => {
    if (command[0] === 'EVAL') sizes.push(command.filter(word => /^\d+-\d+$/.test(word)).length);
    return admin.sendCommand(command, options);
  };
  const entries = collect(t, read({ claimAfter: 900, quantity: 1000 }, watched));
  await eventually(() => entries.length === 12_000);
  await eventually(() => sizes.join().includes('5000,5000,2000'));
  await ackAll(entries.slice(7));
  await eventually(() => sizes.at(-1) === 7);
  t.is(entries.length, 12_000);
});

test('a renewal that Redis refuses fails the reader', async t => {
  await toRedisStream([1], admin, 'key');
  t.teardown(() => admin.aclSetUser('default', '+xclaim'));
  await admin.aclSetUser('default', '-xclaim');
  // Redis 7.0 and later servers word the refusal differently.
  const message = /can't run this command|no permissions to run the 'xclaim' command/;
  await t.throwsAsync(Rx.toArray(read({ claimAfter: 60 })), { message });
});

test('keepFor must be a length of time', t => {
  for (const keepFor of [-1, NaN, '1m', {}]) t.throws(() => read({ keepFor }), { message: /keepFor must be/ });
});
