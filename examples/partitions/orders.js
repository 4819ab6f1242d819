// The way past one shard: orders are spread over several streams by customer, and each worker reads them all.
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';

/** The hash tags put these on different slots. With more streams than shards, a new shard can take some over. */
export const KEYS = [0, 1, 2, 3, 4, 5].map(index => `{orders:${index}}`);

/** One customer's orders always go to the same stream, and so are stored in order. */
export function produce(client, orders) {
  const cases = Object.fromEntries(KEYS.map((key, index) => [key, order => order.customer % KEYS.length === index]));
  const partitions = Object.entries(Rx.switcher(orders, cases));
  return Promise.all(
    partitions.map(([key, partition]) => toRedisStream(partition, client, key, { maximumBacklog: 10_000 })),
  );
}

/** Start as many of these as there is work for, on any machines. */
export function work(client, handle, signal) {
  const options = { group: 'billing', quantity: 100, keepFor: { mins: 5 }, signal };
  const entries = Rx.merge(KEYS.map(key => fromRedisStream(client, key, options)));
  return Rx.forEach(Rx.chunk(entries, { quantity: 300, elapsed: 5 }), async batch => {
    for (const { value } of batch) handle(value);
    await Promise.all(batch.map(entry => entry.ack()));
  });
}
