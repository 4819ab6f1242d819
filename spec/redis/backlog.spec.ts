import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';
import { cli } from '../support/redis-groups.js';
import { startRedis } from '../support/redis-server.js';
import { connect, eventually } from './connect.js';

const group = 'group';
const count = amount => Rx.From.count({ amount });
const callsOf = (server, command) =>
  Number(new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(cli(server, 'INFO', 'commandstats'))?.[1] ?? 0);

async function start(t, options?) {
  const server = await startRedis(options);
  const client = await connect(server.url);
  t.teardown(() => (client.destroy(), server.stop()));
  return { server, client };
}

async function passThrough(client, amount) {
  await toRedisStream(count(amount), client, 'key');
  const entries = await Rx.toArray(fromRedisStream(client, 'key', { group, quantity: amount }), { limit: amount });
  await Promise.all(entries.map(entry => entry.ack()));
}

/** Runs an endless producer until it has added `amount` entries and tried ten more times. Gives how many it added. */
async function fill({ server, client }, maximumBacklog, amount = maximumBacklog) {
  const before = await client.xLen('key');
  const stop = new AbortController();
  const writing = toRedisStream(Rx.From.count(), client, 'key', { maximumBacklog, signal: stop.signal });
  await eventually(async () => (await client.xLen('key')) >= before + amount);
  const tries = callsOf(server, 'eval');
  await eventually(() => callsOf(server, 'eval') >= tries + 10);
  stop.abort();
  await writing.catch(() => {});
  return (await client.xLen('key')) - before;
}

test('the backlog is exact after a restart from the append-only file', async t => {
  const redis = await start(t, { durable: true, flags: ['--appendfsync', 'always'] });
  await passThrough(redis.client, 10);
  await redis.client.bgRewriteAof();
  await eventually(async () => /aof_rewrite_in_progress:0\s+aof_rewrite_scheduled:0/.test(await redis.client.info()));
  await passThrough(redis.client, 3000);
  await redis.server.kill();
  await redis.server.start();
  await toRedisStream([1], redis.client, 'key');
  t.is(await fill(redis, 2500, 2499), 2499);
});

test('the backlog is exact on a replica that was promoted', async t => {
  const primary = await start(t, { flags: ['--repl-diskless-sync-delay', '0'] });
  await passThrough(primary.client, 10);
  const replica = await start(t, { flags: ['--replicaof', '127.0.0.1', String(primary.server.port)] });
  await eventually(() => cli(replica.server, 'XLEN', 'key') === '10');
  await passThrough(primary.client, 200);
  await toRedisStream([1], primary.client, 'key');
  await eventually(() => cli(replica.server, 'XLEN', 'key') === '211');
  cli(replica.server, 'REPLICAOF', 'NO', 'ONE');
  t.is(await fill(replica, 100, 99), 99);
});

test('the backlog is exact after some of the unread entries were trimmed', async t => {
  const redis = await start(t);
  await passThrough(redis.client, 10);
  await toRedisStream(count(200), redis.client, 'key');
  await redis.client.xTrim('key', 'MAXLEN', 30);
  t.is(await fill(redis, 100, 70), 70);
});

test('a producer that waits does not make the server count a large backlog at each try', async t => {
  const redis = await start(t);
  await passThrough(redis.client, 1);
  await toRedisStream(count(100_000), redis.client, 'key');
  cli(redis.server, 'CONFIG', 'RESETSTAT');
  t.is(await fill(redis, 100_000, 0), 0);
  // One count is 100 pages.
  t.true(callsOf(redis.server, 'xrange') < 500);
});
