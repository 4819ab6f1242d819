import test from 'ava';
import { toRedisStream, trimRedisStream } from 'pullrx/redis';
import * as redis6 from 'redis';
import * as redis5 from 'redis5';
import { clientForFile } from '../support/redis-client.js';

const admin = await clientForFile(test);
const socket = { host: '127.0.0.1', port: admin.options.socket.port };

/** The client as a later version might be, without `member`. Its own methods go on working. */
const without = (client, member) =>
  new Proxy(client, {
    has: (_, key) => key !== member && key in client,
    get(_, key) {
      const value = key === member ? undefined : client[key];
      return typeof value === 'function' ? value.bind(client) : value;
    },
  });

async function keysWrittenBy(t, client, seenAs = client) {
  await client.connect();
  t.teardown(() => client.destroy());
  await toRedisStream([1], seenAs, 'key');
  await client.xAdd('key', '*', { value: '2' });
  return admin.keys('*');
}

test("a single server's client needs no private member for its key prefix", async t => {
  const client = redis6.createClient({ socket, keyPrefix: 'app:' });
  t.deepEqual(await keysWrittenBy(t, client, without(client, '_keyPrefix')), ['app:key']);
});

test("a pool's key prefix is used", async t => {
  t.deepEqual(await keysWrittenBy(t, redis6.createClientPool({ socket, keyPrefix: 'app:' })), ['app:key']);
});

test('version 5 ignores a key prefix, and so does pullrx with it', async t => {
  t.deepEqual(await keysWrittenBy(t, redis5.createClient({ socket, keyPrefix: 'app:' })), ['key']);
});

test('a private member that is missing is an error at the call, which names it', t => {
  const cluster = redis6.createCluster({ rootNodes: [{ socket }] });
  const sentinel = redis6.createSentinel({ name: 'primary', sentinelRootNodes: [socket] });
  for (const [client, member] of [
    [redis6.createClientPool({ socket }), '_keyPrefix'],
    [cluster, '_keyPrefix'],
    [cluster, '_slots'],
    [sentinel, '_keyPrefix'],
    [sentinel, '_execute'],
  ]) {
    t.throws(() => trimRedisStream(without(client, member), '{key}'), {
      message: new RegExp(`^trimRedisStream: this version of the redis package has no ${member}`),
    });
  }
});
