import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream, trimRedisStream } from 'pullrx/redis';
import { createClient, createCluster, RESP_TYPES } from 'redis';
import { stops } from '../laws/stops.js';
import { naturals, probe } from '../support/probe.js';
import { startRedis } from '../support/redis-server.js';
import { connect, eventually } from './connect.js';

const { From } = Rx;

let server, client;
const group = 'group';
const read = (options?, through = client) => fromRedisStream(through, 'key', { group, ...options });
const take = (limit, options?, through?) => Rx.toArray(read(options, through), { limit });
const values = entries => entries.map(({ value }) => value);
const connections = async () => (await client.clientList()).length;
const blocked = async () => (await client.clientList()).some(({ flags }) => flags.includes('b'));
const deadLetters = async () => (await client.xRange('key:dead', '-', '+')).map(({ message }) => ({ ...message }));

test.before(async () => {
  server = await startRedis();
  client = await connect(server.url);
});
test.beforeEach(() => client.flushAll());
test.after.always(async () => {
  client?.destroy();
  await server?.stop();
});

test('values arrive whole and in order, whatever the protocol, prefix and type mapping', async t => {
  const sent = [{ text: 'é😀' }, null, 0, '', ['value']];
  const commandOptions = { typeMapping: { [RESP_TYPES.BLOB_STRING]: Buffer, [RESP_TYPES.MAP]: Map } };
  for (const options of [
    { RESP: 2, keyPrefix: 'two:' },
    { RESP: 3, keyPrefix: 'three:', commandOptions },
  ]) {
    const other = await connect(server.url, options);
    await toRedisStream(sent, other, 'key');
    const entries = await take(5, { quantity: 2 }, other);
    t.deepEqual(
      entries.map(({ value, deliveries }) => [value, deliveries]),
      sent.map(value => [value, 1]),
    );
    await Promise.all(entries.map(entry => entry.ack()));
    t.is((await client.xPending(`${options.keyPrefix}key`, group)).pending, 0);
    await other.close();
  }
});

test('the stored layout is one field, value, that holds JSON', async t => {
  await toRedisStream([{ a: 1 }], client, 'key');
  t.deepEqual((await client.sendCommand(['XRANGE', 'key', '-', '+']))[0][1], ['value', '{"a":1}']);
  await client.sendCommand(['XADD', 'key', '*', 'note', 'value', 'value', '[2]']);
  t.deepEqual(values(await take(2)), [{ a: 1 }, [2]]);
});

test('it is lazy, and fetches only as its reader pulls', async t => {
  await toRedisStream(From.count({ amount: 20 }), client, 'key');
  const iterator = Rx.toGenerator(read({ quantity: 3 }));
  t.deepEqual(await client.xInfoGroups('key'), []);
  for (let count = 0; count < 3; count++) await iterator.next();
  t.is((await client.xPending('key', group)).pending, 3);
  await iterator.return();
});

test('a stop interrupts the blocking read and closes its connection, however it is stopped', async t => {
  for (const [way, start] of Object.entries(stops)) {
    for (const waits of [true, false]) {
      const stop = start(read(), [], new AbortController());
      if (waits) await eventually(blocked);
      await t.notThrowsAsync(stop(), way);
      await eventually(async () => (await connections()) === 1);
    }
  }
  t.deepEqual(await Rx.toArray(read({ signal: AbortSignal.abort() })), []);
});

test('an unacknowledged entry is delivered again, and then moves to the dead letters', async t => {
  await toRedisStream(['poison', 'neighbour'], client, 'key');
  const options = { claimAfter: 30, maximumDeliveries: 3 };
  const deliveries = [];
  // Each reader stops at the first entry that it gets.
  for (let round = 0; round < 3; round++) {
    deliveries.push(...(await take(1, options)));
    await eventually(async () => (await client.xPendingRange('key', group, '-', '+', 2, { IDLE: 30 })).length === 2);
  }
  t.deepEqual(
    deliveries.map(entry => [entry.value, entry.deliveries]),
    [1, 2, 3].map(count => ['poison', count]),
  );
  t.like(await take(1, options), [{ value: 'neighbour', deliveries: 1 }]);
  const leave = read(options).onValue(entry => entry.ack());
  await eventually(async () => (await client.xPending('key', group)).pending === 0);
  leave();
  t.deepEqual(await deadLetters(), [
    { value: '"poison"', reason: 'delivered 3 times and never acknowledged', group, entry: deliveries[0].id },
  ]);
});

test('an entry is not claimed before claimAfter', async t => {
  await toRedisStream(['first'], client, 'key');
  await take(1);
  await toRedisStream(['second'], client, 'key');
  t.deepEqual(values(await take(1)), ['second']);
});

test('an entry that is not JSON moves to the dead letters with all its fields, and blocks nothing', async t => {
  await client.xAdd('key', '1-0', { value: '{oops' });
  await client.xAdd('key', '2-0', { other: 'field' });
  await toRedisStream(['fine'], client, 'key');
  t.deepEqual(values(await take(1)), ['fine']);
  const [broken, foreign] = await deadLetters();
  t.like(broken, { value: '{oops', entry: '1-0' });
  t.regex(broken.reason, /^not valid JSON: /);
  t.deepEqual(foreign, { other: 'field', reason: 'not valid JSON: it has no value field', group, entry: '2-0' });
  t.is((await client.xPending('key', group)).pending, 1);
});

test('an entry stays pending if it cannot be moved to the dead letters', async t => {
  await client.set('key:dead', 'not a stream');
  await client.xAdd('key', '*', { value: '{oops' });
  await t.throwsAsync(take(1), { message: /WRONGTYPE/ });
  t.is((await client.xPending('key', group)).pending, 1);
});

test('a pending entry that somebody deleted is passed over', async t => {
  await toRedisStream(['gone', 'kept'], client, 'key');
  await client.xDel('key', (await take(1))[0].id);
  t.deepEqual(values(await take(1, { claimAfter: 1 })), ['kept']);
});

test('a reader survives a dropped connection and a deleted stream', async t => {
  const reading = take(2);
  await eventually(blocked);
  await client.sendCommand(['CLIENT', 'KILL', 'TYPE', 'normal']);
  await toRedisStream([1], client, 'key');
  await eventually(blocked);
  await client.del('key');
  await toRedisStream([2], client, 'key');
  t.deepEqual(values(await reading), [1, 2]);
});

test('the slowest group sets the backlog, even where Redis cannot tell its lag', async t => {
  for (const name of ['quick', group]) await client.xGroupCreate('key', name, '0', { MKSTREAM: true });
  for (const id of ['1-0', '2-0', '3-0']) await client.xAdd('key', id, { value: '0' });
  await client.xDel('key', '2-0');
  const leave = read({ group: 'quick' }).onValue(entry => entry.ack());
  const controller = new AbortController();
  const source = probe(naturals);
  const writing = toRedisStream(source, client, 'key', { maximumBacklog: 5, signal: controller.signal });
  await eventually(async () => (await client.xLen('key')) >= 5);
  await (await take(1))[0].ack();
  await eventually(async () => (await client.xLen('key')) >= 6);
  controller.abort(new Error('enough'));
  await t.throwsAsync(writing, { message: 'enough' });
  leave();
  t.deepEqual([await client.xLen('key'), source.closes, source.reads <= 15], [6, 1, true]);
});

test('unread entries that somebody trimmed away do not hold the producer back', async t => {
  await toRedisStream([1, 2, 3, 4], client, 'key');
  await (await take(1, { quantity: 1 }))[0].ack();
  await client.xTrim('key', 'MAXLEN', 1);
  await (await take(1))[0].ack();
  await toRedisStream([5], client, 'key', { maximumBacklog: 1 });
  t.deepEqual(values(await take(1)), [5]);
});

test('values before an error are stored, and then the error arrives', async t => {
  await t.throwsAsync(toRedisStream([1, 2, undefined], client, 'key'), {
    message: /value 3 must be something that JSON can hold/,
  });
  t.is(await client.xLen('key'), 2);
});

test('trimming removes only what every group has finished', async t => {
  t.is(await trimRedisStream(client, 'key'), 0);
  for (const id of ['8-0', '9-0', '9-2', '9-10', '10-0']) await client.xAdd('key', id, { value: '0' });
  t.is(await trimRedisStream(client, 'key'), 0);
  const [a, b] = [await take(5), await take(4, { group: 'other', quantity: 4 })];
  await Promise.all([a[0], a[1], a[3], a[4], ...b].map(entry => entry.ack()));
  t.is(await trimRedisStream(client, 'key'), 2);
  await a[2].ack();
  t.is(await trimRedisStream(client, 'key'), 2);
  await (await take(1, { group: 'other' }))[0].ack();
  t.deepEqual([await trimRedisStream(client, 'key'), await client.xLen('key')], [1, 0]);
});

test('a key of another type, a closed client and bad arguments are clear errors', async t => {
  await client.set('key', 'text');
  await t.throwsAsync(take(1), { message: /WRONGTYPE/ });
  await t.throwsAsync(toRedisStream([1], client, 'key'), { message: /WRONGTYPE/ });
  const closed = createClient({ url: server.url });
  await t.throwsAsync(take(1, {}, closed), { message: /fromRedisStream: the Redis client is closed/ });
  await t.throwsAsync(toRedisStream([1], closed, 'key'), { message: /toRedisStream: the Redis client is closed/ });
  for (const call of [
    () => read({ group: undefined }),
    () => read({ claimAfter: 0 }),
    () => read({ count: 1 }),
    () => read({}, server.url),
    () => read({}, createCluster({ rootNodes: [{ url: server.url }] })),
    () => toRedisStream([], client, ''),
    () => toRedisStream([], client, 'key', { maximumBacklog: 0 }),
  ]) {
    t.throws(call, { message: /must be/ });
  }
});
