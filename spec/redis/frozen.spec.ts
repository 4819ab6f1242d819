import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { compileFunction } from 'node:vm';
import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';
import * as redis6 from 'redis';
import * as redis5 from 'redis5';
import { startCluster, startSentinels } from '../support/redis-groups.js';
import { startRedis } from '../support/redis-server.js';
import { eventually } from './connect.js';

const [section] = /^#### Silent connections\n[^]*?(?=^### )/m.exec(readFileSync('docs/scaling.md', 'utf8'));
const evaluate = (text, names = {}) => compileFunction(`return ${text}`, Object.keys(names))(...Object.values(names));
const advised = evaluate(/const connection = ([^]*?\n});/.exec(section)[1].replace(': number', ''));

// The manual's options, five times as quick.
const socketTimeout = advised.socket.socketTimeout / 5;
const pingInterval = advised.pingInterval / 5;
const reconnectStrategy = retries => advised.socket.reconnectStrategy(retries) / 5;
const ADVISED = { ...advised, pingInterval, socket: { ...advised.socket, socketTimeout, reconnectStrategy } };
const WITHOUT_STRATEGY = { pingInterval, socket: { socketTimeout } };

const KEY = '{jobs}';

/** A client that has `connection` where the manual's table puts it. */
async function open(t, library, create, addresses, connection) {
  const [, options] = new RegExp(`^\\|.*\`${create}\`.*\\| \`(.*)\``, 'm').exec(section);
  const forSentinel = evaluate(/const forSentinel = (.*);/.exec(section)[1], { connection });
  const client = library[create](evaluate(options, { ...addresses, connection, forSentinel }));
  t.teardown(() => client.isOpen && client.destroy());
  await client.on('error', () => {}).connect();
  return client;
}

/** Runs a producer and a worker until the test is over. Gives a function that waits for them to get 200 values further. */
async function work(t, client, key = KEY) {
  const stop = new AbortController();
  const { signal } = stop;
  const entries = fromRedisStream(client, key, { group: 'all', claimAfter: 1000, maximumDeliveries: 50, signal });
  let newest = 0;
  let failure;
  const worker = Rx.forEach(entries, entry => ((newest = Math.max(newest, entry.value)), entry.ack()));
  // Until the worker has made its group, nothing holds the producer back.
  await toRedisStream([1], client, key);
  await eventually(() => newest === 1);
  const producer = toRedisStream(Rx.From.count(), client, key, { maximumBacklog: 50, signal });
  Promise.all([worker, producer]).catch(error => (failure = error));
  t.teardown(() => (stop.abort(), Promise.allSettled([worker, producer])));
  async function progress() {
    const target = newest + 200;
    await eventually(() => failure || newest > target);
    if (failure) throw failure;
  }
  await progress();
  return progress;
}

async function freezeBriefly(...servers) {
  for (const server of servers) server.freeze();
  await setTimeout(socketTimeout * 2);
  for (const server of servers) server.thaw();
}

for (const [version, library] of Object.entries({ 5: redis5, 6: redis6 })) {
  test(`version ${version}: both ends carry on after a server, a shard or the sentinels were frozen`, async t => {
    const [server, cluster, watched] = await Promise.all([startRedis(), startCluster(), startSentinels()]);
    t.teardown(() => Promise.all([server.stop(), cluster.stop(), watched.stop()]));
    const addresses = { url: server.url, ...cluster.options, ...watched.options };
    const shard = cluster.firstOwnerOf(KEY);
    const progresses = [];
    // A pool and a cluster stay open without a `reconnectStrategy`, so there the work must not stall either.
    for (const [index, [create, connection]] of [
      ['createClient', ADVISED],
      ['createClientPool', ADVISED],
      ['createClientPool', WITHOUT_STRATEGY],
      ['createCluster', ADVISED],
      ['createCluster', WITHOUT_STRATEGY],
      ['createSentinel', ADVISED],
    ].entries()) {
      const client = await open(t, library, create, addresses, connection);
      progresses.push(await work(t, client, `${KEY}${index}`));
    }
    await freezeBriefly(server, shard, watched.primary, ...watched.sentinels);
    for (const progress of progresses) await t.notThrowsAsync(progress);
  });

  test(`version ${version}: both ends carry on when the sentinels replace a primary that stays frozen`, async t => {
    const { primary, options, stop } = await startSentinels();
    t.teardown(stop);
    const progress = await work(t, await open(t, library, 'createSentinel', options, ADVISED));
    primary.freeze();
    await t.notThrowsAsync(progress);
  });

  test(`version ${version}: both ends carry on when a cluster replaces a primary that stays frozen`, async t => {
    const { options, firstOwnerOf, addReplica, stop } = await startCluster();
    t.teardown(stop);
    await addReplica(firstOwnerOf(KEY));
    const progress = await work(t, await open(t, library, 'createCluster', options, ADVISED));
    firstOwnerOf(KEY).freeze();
    await t.notThrowsAsync(progress);
  });

  test(`version ${version}: a client that a silence has closed is an error that names the missing option`, async t => {
    const server = await startRedis();
    t.teardown(server.stop);
    const progress = await work(t, await open(t, library, 'createClient', { url: server.url }, WITHOUT_STRATEGY));
    server.freeze();
    await t.throwsAsync(progress, { message: /client is closed.*With socketTimeout, it needs a reconnectStrategy/ });
  });
}
