// Adds up the sales of a Redis stream by the minute, in SQLite, until Ctrl-C or SIGTERM:
//   node examples/totals/main.js redis://127.0.0.1:6379 totals.db [CLAIM_AFTER_MILLIS]
// A sale is { id, time, cents }, in the stream `sales`. The totals stay exact however the program is stopped.
import * as Rx from 'pullrx';
import { fromRedisStream } from 'pullrx/redis';
import { createClient } from 'redis';
import { isSale, Ledger } from './ledger.js';

const [url, path, claimAfter = '10000'] = process.argv.slice(2);
if (!path || !(Number(claimAfter) > 0)) {
  console.error('Usage: node examples/totals/main.js REDIS_URL DATABASE [CLAIM_AFTER_MILLIS]');
  process.exit(1);
}

const ledger = new Ledger(path);
const client = await createClient({
  url,
  pingInterval: 1000,
  socket: { socketTimeout: 5000, reconnectStrategy: retries => Math.min(retries * 100, 2000) },
})
  .on('error', error => console.error(`Redis: ${error.message}`))
  .connect();

// A shutdown ends the source, not the loop. So `windowBy` gives up its partial window, which is stored like any other.
const shutdown = new AbortController();
for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => shutdown.abort());

const entries = fromRedisStream(client, 'sales', {
  group: 'totals',
  quantity: 100,
  // An entry waits in its window for a minute, or far longer when sales are few. While this process lives, it is kept.
  keepFor: Infinity,
  // Once the process has died, its entries are delivered again after this long.
  claimAfter: Number(claimAfter),
  // Each kill costs the waiting entries a delivery, which must not send them to the dead letters.
  maximumDeliveries: Infinity,
  signal: shutdown.signal,
});

/** Commits first, so that a kill loses nothing. A kill between the two steps makes repeats, which the ledger skips. */
async function store(batch) {
  const added = ledger.add(batch.map(entry => entry.value));
  console.log(`${added} added, ${batch.length - added} repeated`);
  await Promise.all(batch.map(entry => entry.ack()));
}

/** With no limit on deliveries, a value that made the program fail would do so at every start. */
async function setAsideUnlessSale(entry) {
  if (isSale(entry.value)) return true;
  ledger.reject(entry.id, entry.value);
  await entry.ack();
  return false;
}

const minutes = Rx.windowBy(Rx.filter(entries, setAsideUnlessSale), {
  time: entry => entry.value.time,
  size: { mins: 1 },
  // A killed run's entries come back after `claimAfter`, when newer sales may have closed their window.
  onLate: entry => store([entry]),
});

try {
  await Rx.forEach(minutes, minute => store(minute.value));
} catch (error) {
  // What was not acknowledged is delivered again, so the totals come right in the next run.
  console.error(error.message);
  process.exitCode = 1;
} finally {
  client.destroy();
  ledger.close();
}
