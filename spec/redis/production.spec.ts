import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import net from 'node:net';
import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream, trimRedisStream } from 'pullrx/redis';
import * as redis6 from 'redis';
import * as redis4 from 'redis4';
import * as redis5 from 'redis5';
import { stops } from '../laws/stops.js';
import { cli, startCluster, startSentinels } from '../support/redis-groups.js';
import { startRedis } from '../support/redis-server.js';
import { connect, eventually } from './connect.js';

const group = 'group';
let server, admin;
const redis = (...words) => admin.sendCommand(words.flat().map(word => (Buffer.isBuffer(word) ? word : String(word))));
const take = (client, limit, options?) => Rx.toArray(fromRedisStream(client, 'key', { group, ...options }), { limit });
const values = entries => entries.map(({ value }) => value);
const blocked = async () => (await admin.clientList()).some(({ flags }) => flags.includes('b'));
const refused = code => eventually(async () => (await admin.info('errorstats')).includes(code));
const pending = () => redis('XPENDING', 'key', group, '-', '+', 100);

async function open(t, client) {
  t.teardown(() => client.isOpen && client.destroy());
  await client.on('error', () => {}).connect();
  return client;
}

test.before(async () => {
  server = await startRedis();
  admin = await connect(server.url, { RESP: 2 });
});
test.beforeEach(() => Promise.all([redis('FLUSHALL'), redis('CONFIG', 'RESETSTAT')]));
test.after.always(async () => {
  admin?.destroy();
  await server?.stop();
});

for (const [version, library] of Object.entries({ 5: redis5, 6: redis6 })) {
  const own = (t, options?) => open(t, library.createClient({ url: server.url, ...options }));

  test(`version ${version}: every kind of client writes, reads, extends, buries and trims`, async t => {
    const [cluster, sentinels] = await Promise.all([startCluster(), startSentinels()]);
    t.teardown(() => Promise.all([cluster.stop(), sentinels.stop()]));
    const clients = [
      library.createClientPool({ url: server.url }),
      library.createCluster(cluster.options),
      library.createSentinel(sentinels.options),
    ];
    const servers = [server, cluster.firstOwnerOf('{key}'), sentinels.primary];
    for (const [index, client] of clients.entries()) {
      cli(servers[index], 'XADD', '{key}', '*', 'value', 'oops');
      await toRedisStream([1], await open(t, client), '{key}');
      const { value, extend, ack } = await Rx.takeNextValue(fromRedisStream(client, '{key}', { group }));
      t.deepEqual([value, await extend(), await ack(), await extend()], [1, true, undefined, false]);
      t.deepEqual([await trimRedisStream(client, '{key}'), cli(servers[index], 'XLEN', '{key}:dead')], [2, '1']);
    }
    t.throws(() => trimRedisStream(clients[1], 'a{}b'), { message: /hash tag on a cluster, such as "\{ab\}"/ });
    const direct = await own(t, { url: cluster.firstOwnerOf('key').url });
    await t.throwsAsync(take(direct, 1), { message: /such as "\{key\}"/ });
    const elsewhere = ['{a}', '{b}'].find(key => cluster.firstOwnerOf(key) !== cluster.firstOwnerOf('key'));
    await t.throwsAsync(toRedisStream([1], direct, elsewhere), { message: /Use createCluster/ });
  });

  test(`version ${version}: a stop closes the reader's connection, also while that is being made`, async t => {
    const client = await own(t);
    for (const start of Object.values(stops)) {
      for (const waits of [0, 1, 2, 3, Infinity]) {
        const stop = start(fromRedisStream(client, 'key', { group }), [], new AbortController());
        if (waits === Infinity) await eventually(blocked);
        else for (let trip = 0; trip < waits; trip++) await client.ping();
        await t.notThrowsAsync(stop());
        await eventually(async () => (await admin.clientList()).length === 2);
      }
    }
  });

  test(`version ${version}: the reader follows the database that was selected`, async t => {
    const client = await own(t, { url: `${server.url}/2` });
    await client.select(3);
    await toRedisStream([1], client, 'key');
    t.deepEqual(values(await take(client, 1)), [1]);
    t.notRegex(await admin.info('keyspace'), /db[02]/);
  });

  test(`version ${version}: a link that goes silent is replaced`, async t => {
    const links = [];
    const proxy = net.createServer(near => {
      const far = net.connect(server.port, '127.0.0.1');
      links.push(near);
      for (const [from, to] of [
        [near, far],
        [far, near],
      ])
        from
          .on('error', () => {})
          .on('close', () => to.destroy())
          .on('data', bytes => near.isSilent || to.write(bytes));
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    t.teardown(() => proxy.close());
    const client = await own(t, {
      url: `redis://127.0.0.1:${proxy.address().port}`,
      pingInterval: 50,
      socket: { socketTimeout: 400, reconnectStrategy: () => 10 },
    });
    const reading = take(client, 1, { claimAfter: 200 });
    await eventually(blocked);
    links.at(-1).isSilent = true;
    await redis('XADD', 'key', '*', 'value', 1);
    t.deepEqual(values(await reading), [1]);
  });

  test(`version ${version}: both ends wait while the server is a replica`, async t => {
    const client = await own(t);
    const reading = take(client, 1);
    await eventually(blocked);
    const other = await startRedis({ flags: ['--requirepass', 'never-given'] });
    t.teardown(other.stop);
    await redis('REPLICAOF', '127.0.0.1', other.port);
    const writing = toRedisStream([1], client, 'key');
    await eventually(async () => /READONLY:count=([4-9]|\d\d)/.test(await admin.info('errorstats')));
    await redis('REPLICAOF', 'NO', 'ONE');
    await writing;
    t.deepEqual(values(await reading), [1]);
  });

  test(`version ${version}: odd entries go to the dead letters byte for byte`, async t => {
    const odd = [
      ['value', Buffer.from([34, 0xe9, 34])],
      ['value', '{', ...Array.from({ length: 9000 }, (_, index) => Buffer.from([255, index]))],
    ];
    for (const fields of [...odd, ['value', '"\uFFFD"']]) await redis('XADD', 'key', '*', fields);
    t.deepEqual(values(await take(await own(t), 1)), ['\uFFFD']);
    const letters = await admin.sendCommand(['XRANGE', 'key:dead', '-', '+'], { typeMapping: { 36: Buffer } });
    t.deepEqual(
      letters.map(([, fields]) => Buffer.concat(fields.slice(0, -6))),
      odd.map(fields => Buffer.concat(fields.map(part => Buffer.from(part)))),
    );
  });
}

test('an older client is refused by its version', t => {
  for (const client of [redis4.createClient(), redis4.createCluster({ rootNodes: [] })])
    t.throws(() => trimRedisStream(client, 'key'), { message: /version 5 or 6 \(this one is version 4 or older\)/ });
});

test('a full server is drained by a new group, bad entries and all, while the producer waits', async t => {
  for (const value of ['oops', 1]) await redis('XADD', 'key', '*', 'value', value);
  await redis('CONFIG', 'SET', 'maxmemory', 1);
  t.teardown(() => redis('CONFIG', 'SET', 'maxmemory', 0));
  const writing = toRedisStream([2], admin, 'key');
  await refused('OOM');
  await (await take(admin, 1))[0].ack();
  t.is(await trimRedisStream(admin, 'key'), 2);
  await redis('CONFIG', 'SET', 'maxmemory', 0);
  await writing;
  t.deepEqual(values(await take(admin, 1)), [2]);
});

test("what waits in a live worker's batch is not taken, and neither is an entry that is extended", async t => {
  await toRedisStream([1, 2, 3], admin, 'key');
  const slow = Rx.toGenerator(fromRedisStream(admin, 'key', { group, claimAfter: 900 }));
  const { value: first } = await slow.next();
  const [taken, until] = [[], Date.now() + 2500];
  const leave = fromRedisStream(admin, 'key', { group, claimAfter: 900 }).onValue(entry => taken.push(entry.value));
  await eventually(async () => (await first.extend()) && Date.now() > until);
  t.deepEqual(taken, []);
  await eventually(() => taken.length);
  leave();
  t.deepEqual([taken, await first.extend()], [[1], false]);
  t.like(await Rx.toArray(slow, { limit: 2 }), [
    { value: 2, deliveries: 1 },
    { value: 3, deliveries: 1 },
  ]);
});

test('work that is acknowledged late leaves the dead letters, and others stay', async t => {
  await toRedisStream(['slow', 'lost'], admin, 'key');
  await redis('XADD', 'key', '*', 'value', 3, Array(8000).fill('x'));
  const [slow] = await take(admin, 3);
  const leave = fromRedisStream(admin, 'key', { group, claimAfter: 1, maximumDeliveries: 1 }).onValue(() => t.fail());
  await eventually(async () => (await admin.xLen('key:dead')) === 3 && !(await pending()).length);
  leave();
  await slow.ack();
  t.deepEqual(
    (await admin.xRange('key:dead', '-', '+')).map(({ message }) => message.value),
    ['"lost"', '3'],
  );
});

test('unnamed workers that hold nothing are forgotten, whether they stopped or were killed', async t => {
  await toRedisStream([1], admin, 'key');
  await redis('XGROUP', 'CREATE', 'key', group, 0);
  for (const name of ['named', crypto.randomUUID()]) await redis('XGROUP', 'CREATECONSUMER', 'key', group, name);
  const names = async () => (await admin.xInfoConsumers('key', group)).map(({ name }) => name);
  const leave = fromRedisStream(admin, 'key', { group, claimAfter: 50 }).onValue(entry => entry.ack());
  const killed = (await names()).find(name => name !== 'named');
  await eventually(async () => !(await names()).includes(killed) && !(await pending()).length);
  leave();
  await eventually(async () => (await names()).length === 1);
  t.deepEqual(await names(), ['named']);
});

test('entries, pending entries and dead letters are read as release 0.1.0 left them', async t => {
  // Redis DUMPs of what commit 23b7a90 stored: an entry in each state, and a dead letter of each kind.
  const dumps = JSON.parse(readFileSync('spec/redis/format-1.json', 'utf8'));
  for (const [key, dump] of Object.entries(dumps)) await redis('RESTORE', key, 0, Buffer.from(dump, 'base64'));
  const entries = await take(admin, 2, { claimAfter: 1000 });
  t.like(entries, [
    { value: { state: 'pending', text: 'é😀' }, deliveries: 2 },
    { value: { state: 'unread' }, deliveries: 1 },
  ]);
  await Promise.all(entries.map(entry => entry.ack()));
  t.deepEqual([await pending(), await trimRedisStream(admin, 'key')], [[], 5]);

  await redis('XADD', 'key', '*', 'value', '{oops');
  await toRedisStream([1], admin, 'key');
  await take(admin, 1);
  const [broken, exhausted, fresh] = (await redis('XRANGE', 'key:dead', '-', '+')).map(([, fields]) => fields);
  // The reason quotes the runtime's own message.
  const layout = fields => fields.map((text, index) => (index === 3 ? text.split(':')[0] : text)).slice(0, -1);
  t.deepEqual(layout(fresh), layout(broken));
  t.is(exhausted[3], 'delivered 1 times and never acknowledged');
  t.deepEqual(values(await Rx.toArray(fromRedisStream(admin, 'key:dead', { group }), { limit: 1 })), [
    { state: 'exhausted' },
  ]);
});
