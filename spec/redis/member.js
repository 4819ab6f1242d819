// A producer or a worker, with any kind and version of client. A worker logs each value that it processes.
import { appendFileSync } from 'node:fs';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';

const { library, create, options, log } = JSON.parse(process.argv[2]);
const createClient = (await import(library))[create];
const client = await createClient(options)
  .on('error', () => {})
  .connect();
const stop = new AbortController();
process.once('SIGTERM', () => stop.abort());

if (log) {
  const entries = fromRedisStream(client, '{jobs}', {
    group: 'workers',
    quantity: 20,
    claimAfter: 1000,
    maximumDeliveries: 50,
    signal: stop.signal,
  });
  await Rx.forEach(entries, ({ value, ack }) => (appendFileSync(log, `${value}\n`), ack()));
} else await toRedisStream(Rx.From.count({ signal: stop.signal }), client, '{jobs}', { maximumBacklog: 200 });
await client.destroy();
// The sentinel and cluster clients can keep a timer for a server that is gone.
process.exit();
