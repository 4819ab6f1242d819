import countPrimes from '../../examples/threads/count-primes.js';

import { hasRedis, HOW_TO_GET_REDIS, startRedis } from '../../spec/support/redis-server.js';
import { drain, mix, numbers, pullrx } from '../work.js';

const ranges = numbers(40).map(index => ({ from: index * 100_000, to: (index + 1) * 100_000 }));

const items = 20_000;
const BATCH = 100;
const orders = numbers(items).map(id => ({ id, item: 'widget' }));

async function prepare() {
  if (!hasRedis()) return { skip: HOW_TO_GET_REDIS };
  const server = await startRedis();
  return { input: server.url, release: () => server.stop() };
}

/** A contestant with a client. `before` readies the server for each run, and costs all contestants the same. */
const withClient = (before, work) => async url => {
  const client = await (await import('redis')).createClient({ url }).connect();
  const library = { ...(await pullrx()), ...(await pullrx('/redis')) };
  await library.toRedisStream(orders, client, 'filled');
  const run = async () => (await before(client), work(client, library));
  return Object.assign(run, { close: () => client.flushAll().then(() => client.close()) });
};

const empty = client => client.unlink('orders');
const newGroup = client => client.xGroupDestroy('filled', 'all');

function handConsumer(settle) {
  return withClient(newGroup, async client => {
    const reader = await client.duplicate().connect();
    await reader.xGroupCreate('filled', 'all', '0');
    let checksum = 0;
    for (let count = 0; count < items; count += BATCH) {
      const [{ messages }] = await reader.xReadGroup(
        'all',
        'one',
        { key: 'filled', id: '>' },
        { COUNT: BATCH, BLOCK: 1000 },
      );
      for (const { message } of messages) checksum = mix(checksum, JSON.parse(message.value).id);
      await settle(
        client,
        messages.map(({ id }) => id),
      );
    }
    reader.destroy();
    return checksum;
  });
}

const entriesOf = (client, Rx) =>
  Rx.take(Rx.fromRedisStream(client, 'filled', { group: 'all', quantity: BATCH }), items);
// One run takes a good part of the usual time, and the client is slow to reach its full speed.
const redis = { items, prepare, warmUp: 1500, timed: 1500, targets: { 'hand-written loop': 0.9 } };

async function prepareClusters() {
  if (!hasRedis()) return { skip: HOW_TO_GET_REDIS };
  // Not imported at the top, where it would load the Redis client into every contestant.
  const { startCluster } = await import('../../spec/support/redis-groups.js');
  const clusters = [await startCluster(3), await startCluster(1)];
  return {
    input: JSON.stringify(clusters.map(({ options }) => options)),
    release: () => Promise.all(clusters.map(({ stop }) => stop())),
  };
}

const partitioned = index => async input => {
  const { KEYS, produce, work } = await import('../../examples/partitions/orders.js');
  const client = await (await import('redis')).createCluster(JSON.parse(input)[index]).connect();
  async function run() {
    await Promise.all(KEYS.map(key => client.unlink(key)));
    const [handled, finished] = [new Set(), new AbortController()];
    const handle = ({ id }) => handled.add(id).size === items && finished.abort();
    await Promise.all([
      produce(
        client,
        orders.map(order => ({ ...order, customer: order.id })),
      ),
      work(client, handle, finished.signal),
    ]);
    return handled.size;
  }
  return Object.assign(run, { close: () => client.close() });
};

export const scaling = {
  'Redis: six partitions, written and read, on three shards': {
    ...redis,
    prepare: prepareClusters,
    alone: true,
    targets: {},
    contestants: { pullrx: partitioned(0), 'pullrx on one shard': partitioned(1) },
  },
  'threads: counting primes': {
    items: 1e6,
    unit: 'ms',
    contestants: {
      async pullrx() {
        const [Rx, { Piscina }] = await Promise.all([pullrx(), import('piscina')]);
        const filename = new URL('../../examples/threads/count-primes.js', import.meta.url).href;
        const pool = new Piscina({ filename, minThreads: 2, maxThreads: 2 });
        const run = () =>
          drain(Rx.transformConcurrent(ranges, (range, { signal }) => pool.run(range, { signal }), { concurrency: 4 }));
        return Object.assign(run, { close: () => pool.destroy() });
      },
      async 'pullrx on the main thread'() {
        const Rx = await pullrx();
        return () => drain(Rx.transform(ranges, countPrimes));
      },
    },
  },
  'Redis: appending': {
    ...redis,
    contestants: {
      pullrx: withClient(
        empty,
        async (client, Rx) => (await Rx.toRedisStream(orders, client, 'orders'), client.xLen('orders')),
      ),
      'hand-written loop': withClient(empty, async client => {
        for (let start = 0; start < items; start += 1000) {
          await Promise.all(
            orders
              .slice(start, start + 1000)
              .map(order => client.xAdd('orders', '*', { value: JSON.stringify(order) })),
          );
        }
        return client.xLen('orders');
      }),
    },
  },
  'Redis: reading, acknowledging each entry in turn': {
    ...redis,
    contestants: {
      pullrx: withClient(newGroup, (client, Rx) =>
        Rx.reduce(entriesOf(client, Rx), async (sum, { value, ack }) => (await ack(), mix(sum, value.id)), 0),
      ),
      'hand-written loop': handConsumer(async (client, ids) => {
        for (const id of ids) await client.xAck('filled', 'all', id);
      }),
    },
  },
  'Redis: reading, acknowledging 100 at a time': {
    ...redis,
    contestants: {
      pullrx: withClient(newGroup, async (client, Rx) => {
        let checksum = 0;
        for await (const entries of Rx.chunk(entriesOf(client, Rx), { quantity: BATCH })) {
          for (const { value } of entries) checksum = mix(checksum, value.id);
          await Promise.all(entries.map(entry => entry.ack()));
        }
        return checksum;
      }),
      'hand-written loop': handConsumer((client, ids) => client.xAck('filled', 'all', ids)),
    },
  },
};
