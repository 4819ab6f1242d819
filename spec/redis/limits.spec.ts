import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream, trimRedisStream } from 'pullrx/redis';
import { clientForFile } from '../support/redis-client.js';
import { eventually } from './connect.js';

const group = 'group';
const client = await clientForFile(test);
const count = amount => Rx.From.count({ amount });
const take = (limit, options?) => Rx.toArray(fromRedisStream(client, 'key', { group, ...options }), { limit });
const values = entries => entries.map(({ value }) => value);

async function callsOf(command) {
  const [, calls = 0] = new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(await client.info('commandstats')) ?? [];
  return Number(calls);
}

test('many values go in one round trip, and a stream with no group has no backlog', async t => {
  await toRedisStream(count(1000), client, 'key', { maximumBacklog: 100 });
  t.is(await client.xLen('key'), 1000);
  t.true((await callsOf('eval')) <= 100);
});

test('several producers together fill the backlog to its limit, and no further', async t => {
  await client.xGroupCreate('key', group, '0', { MKSTREAM: true });
  const producers = await Promise.all([1, 2, 3].map(() => client.duplicate().connect()));
  const stop = new AbortController();
  const options = { maximumBacklog: 7, signal: stop.signal };
  const writing = Promise.allSettled(producers.map(producer => toRedisStream(count(5), producer, 'key', options)));
  await eventually(async () => (await callsOf('eval')) > 20);
  stop.abort();
  await writing;
  for (const producer of producers) producer.destroy();
  t.is(await client.xLen('key'), 7);
});

test('the producer waits while the server has too few replicas', async t => {
  await client.configSet('min-replicas-to-write', '1');
  const writing = toRedisStream([1], client, 'key');
  await eventually(async () => (await client.info('errorstats')).includes('NOREPLICAS'));
  await client.configSet('min-replicas-to-write', '0');
  await writing;
  t.deepEqual(values(await take(1)), [1]);
});

test('the acknowledgements of one tick share a command', async t => {
  await toRedisStream(count(10), client, 'key');
  await Promise.all((await take(10)).map(entry => entry.ack()));
  t.deepEqual([await callsOf('xack'), (await client.xPending('key', group)).pending], [1, 0]);
});

test('by default a reader fetches 16 entries, claims one after a minute, and gives it five deliveries', async t => {
  await toRedisStream(count(100), client, 'key');
  const [{ id }] = await take(1);
  t.is((await client.xPending('key', group)).pending, 16);
  async function nextAfter(idle, deliveries) {
    await client.xClaimJustId('key', group, 'gone', 0, id, { IDLE: idle, RETRYCOUNT: deliveries });
    return (await take(1))[0];
  }
  t.not((await nextAfter(45_000, 1)).id, id);
  t.like(await nextAfter(60_000, 4), { id, deliveries: 5 });
  t.not((await nextAfter(60_000, 5)).id, id);
  t.is(await client.xLen('key:dead'), 1);
});

test('acknowledged entries stay until they are trimmed, and a later group misses those', async t => {
  await toRedisStream([1, 2], client, 'key');
  await (await take(2))[0].ack();
  t.deepEqual([await client.xLen('key'), await trimRedisStream(client, 'key')], [2, 1]);
  t.deepEqual(values(await take(1, { group: 'later' })), [2]);
});

test('a worker that merges several streams has a connection for each', async t => {
  const streams = ['a', 'b', 'c'].map(key => fromRedisStream(client, key, { group }));
  const leave = Rx.merge(streams).onValue(() => {});
  const blocked = async () => (await client.clientList()).filter(({ flags }) => flags.includes('b'));
  await eventually(async () => (await blocked()).length === 3);
  t.is((await client.clientList()).length, 4);
  leave();
});
