// Logs each value that it processes, until SIGTERM. With a third argument it gets stuck after that many, mid-batch.
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import * as Rx from 'pullrx';
import { fromRedisStream } from 'pullrx/redis';
import { connect } from './connect.js';

const [url, log, stuckAfter = Infinity] = process.argv.slice(2);
const stop = new AbortController();
process.once('SIGTERM', () => stop.abort());
const client = await connect(url);
const entries = fromRedisStream(client, 'jobs', {
  group: 'workers',
  quantity: 50,
  claimAfter: 1500,
  signal: stop.signal,
});

let count = 0;
await Rx.forEach(entries, async ({ value, ack }) => {
  if (count++ === Number(stuckAfter)) {
    console.log('stuck');
    await once(process.stdin, 'data');
    process.stdin.destroy();
  }
  appendFileSync(log, `${value}\n`);
  await ack();
});
await client.close();
