import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';
import * as redis6 from 'redis';
import * as redis5 from 'redis5';
import { watch } from '../support/clock.js';
import { cli } from '../support/redis-groups.js';
import { startRedis } from '../support/redis-server.js';
import { eventually } from './connect.js';

const group = 'group';

async function start(t, library) {
  const server = await startRedis({ durable: true, flags: ['--appendfsync', 'always'] });
  const client = library.createClient({ url: server.url, socket: { reconnectStrategy: 20 } }).on('error', () => {});
  t.teardown(() => (client.isOpen && client.destroy(), server.stop()));
  await client.connect();
  async function kill() {
    await server.kill();
    await eventually(() => !client.isReady);
  }
  return { server, client, kill, read: options => fromRedisStream(client, 'key', { group, ...options }) };
}

for (const [version, library] of Object.entries({ 5: redis5, 6: redis6 })) {
  test(`version ${version}: onOutage of both ends hears of a server that is down, and the work goes on`, async t => {
    const { server, client, kill, read } = await start(t, library);
    const heard = { reader: [], producer: [] };
    await toRedisStream([1], client, 'key', { onOutage: () => t.fail() });
    const reading = Rx.toArray(read({ onOutage: error => heard.reader.push(error) }), { limit: 2 });
    await eventually(() => cli(server, 'CLIENT', 'LIST').includes('flags=b'));
    t.deepEqual(heard.reader, []);
    await kill();
    const writing = toRedisStream([2], client, 'key', { onOutage: error => heard.producer.push(error) });
    await eventually(() => heard.reader.length > 1 && heard.producer.length > 0);
    await server.start();
    await writing;
    t.like(await reading, [{ value: 1 }, { value: 2 }]);
    t.is(heard.producer[0].message, 'toRedisStream: the Redis client is not connected');
  });

  test(`version ${version}: an ack waits out an outage for as long as its reader runs`, async t => {
    const { server, client, kill, read } = await start(t, library);
    await toRedisStream([1], client, 'key');
    const reader = Rx.toGenerator(read({ claimAfter: 100 }));
    const { value: entry } = await reader.next();
    await kill();
    const acknowledged = entry.ack();
    await setTimeout(1300);
    await server.start();
    await acknowledged;
    await reader.return();
    t.is((await client.xPending('key', group)).pending, 0);
  });

  test(`version ${version}: the client can be closed straight after a stop while the server is down`, async t => {
    const { client, kill, read } = await start(t, library);
    await toRedisStream([1, 2], client, 'key');
    const reader = Rx.toGenerator(read({ keepFor: Infinity }));
    await reader.next();
    await kill();
    await reader.return();
    const closing = watch(client.close());
    await eventually(() => closing.settled);
    t.is(closing.error, undefined);
  });

  for (const fault of ['down', 'frozen']) {
    test(`version ${version}: a worker can shut down while the server is ${fault}`, async t => {
      const { server, client, kill, read } = await start(t, library);
      await toRedisStream([1, 2, 3], client, 'key');
      const reader = Rx.toGenerator(read({ claimAfter: 1200, keepFor: Infinity }));
      const [{ value: first }, { value: second }] = [await reader.next(), await reader.next()];
      await (fault === 'down' ? kill() : server.freeze());
      const early = watch(first.ack());
      await setTimeout(300);
      const stoppedAt = performance.now();
      await reader.return();
      const calls = [early, watch(second.ack()), watch(second.extend()), watch(second.release())];
      await eventually(() => calls.every(call => call.settled));
      t.deepEqual(
        calls.map(
          ({ error }) => /^fromRedisStream: (\w+)\(\) could not reach Redis for 1200 ms/.exec(error.message)[1],
        ),
        ['ack', 'ack', 'extend', 'release'],
      );
      t.true(calls.every(({ at }) => at - stoppedAt >= 1200));
      // Nothing is left in the client's queue, which `close` would wait for.
      if (fault === 'down') await client.close();
    });
  }
}

test('an ack long after the end works, however short claimAfter is', async t => {
  const { client, read } = await start(t, redis6);
  await toRedisStream([1], client, 'key');
  const entry = await Rx.takeNextValue(read({ claimAfter: 1 }));
  await setTimeout(1100);
  await entry.ack();
  t.is((await client.xPending('key', group)).pending, 0);
});

test('onOutage hears of a frozen server, which causes no error', async t => {
  const { server, client } = await start(t, redis6);
  server.freeze();
  const heard = [];
  await toRedisStream([1], client, 'key', { onOutage: error => (heard.push(error.message), server.thaw()) });
  t.regex(heard[0], /^toRedisStream: Redis has not answered for \d+ ms/);
  t.is(await client.xLen('key'), 1);
});

test('an onOutage that throws or rejects fails what was waiting', async t => {
  const { server, client, kill, read } = await start(t, redis6);
  const rethrow = error => Promise.reject(error);
  cli(server, 'CONFIG', 'SET', 'min-replicas-to-write', 1);
  await t.throwsAsync(toRedisStream([1], client, 'key', { onOutage: rethrow }), { message: /NOREPLICAS/ });
  cli(server, 'CONFIG', 'SET', 'min-replicas-to-write', 0);
  const error = new Error('enough');
  function onOutage() {
    throw error;
  }
  const failing = t.throwsAsync(Rx.toArray(read({ onOutage })), { is: error });
  await eventually(() => cli(server, 'CLIENT', 'LIST').includes('flags=b'));
  await kill();
  await failing;
});

test('onOutage does not hear of a stop, or of an error that is not waited out', async t => {
  const { server, client, read } = await start(t, redis6);
  const onOutage = () => t.fail();
  const reader = Rx.toGenerator(read({ onOutage }));
  reader.next();
  await eventually(() => cli(server, 'CLIENT', 'LIST').includes('flags=b'));
  await reader.return();
  await client.set('key', 'text');
  await t.throwsAsync(toRedisStream([1], client, 'key', { onOutage }), { message: /WRONGTYPE/ });
  t.throws(() => read({ onOutage: true }), { message: /onOutage must be a function/ });
  t.throws(() => toRedisStream([], client, 'key', { onOutage: true }), { message: /onOutage must be a function/ });
});
