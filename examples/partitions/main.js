// Sends orders through a Redis cluster to two workers, and says how long that took:
//   node examples/partitions/main.js redis://127.0.0.1:7000 [AMOUNT]
import * as Rx from 'pullrx';
import { trimRedisStream } from 'pullrx/redis';
import { createCluster } from 'redis';
import { KEYS, produce, work } from './orders.js';

const [url, amount = '100000'] = process.argv.slice(2);
if (!url || !(Number(amount) > 0)) {
  console.error('Usage: node examples/partitions/main.js URL_OF_A_CLUSTER_NODE [AMOUNT]');
  process.exit(1);
}

const client = await createCluster({ rootNodes: [{ url }] })
  .on('error', console.error)
  .connect();
const orders = Rx.transform(Rx.From.count({ amount: Number(amount) }), id => ({ id, customer: id % 1009 }));
const [handled, finished, start] = [new Set(), new AbortController(), performance.now()];
const handle = ({ id }) => handled.add(id).size === Number(amount) && finished.abort();

await Promise.all([
  produce(client, orders),
  work(client, handle, finished.signal),
  work(client, handle, finished.signal),
]);
console.log(
  `${handled.size} orders in ${Math.round(performance.now() - start)} ms, over ${client.masters.length} shards`,
);
await Promise.all(KEYS.map(key => trimRedisStream(client, key)));
await client.close();
