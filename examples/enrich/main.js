// Adds each order's customer to a JSON Lines file, from a service that fails now and then:
//   node examples/enrich/main.js INPUT OUTPUT
import * as Rx from 'pullrx';
import { jsonLines, writeJsonLines } from 'pullrx/node';
import { startService } from './service.js';

const [input, output] = process.argv.slice(2);
if (!output) {
  console.error('Usage: node examples/enrich/main.js INPUT OUTPUT');
  process.exit(1);
}

const service = await startService();
const interrupted = new AbortController();
process.once('SIGINT', () => interrupted.abort(new Error(`Interrupted. ${output} is as it was.`)));

async function enrich(order, { signal }) {
  const response = await fetch(`${service.url}/customers/${encodeURIComponent(order.customerId)}`, { signal });
  const body = await response.text();
  if (!response.ok)
    throw Object.assign(new Error(`The service said ${response.status}: ${body}`), { status: response.status });
  return { ...order, customer: JSON.parse(body) };
}

const politely = Rx.retrying(enrich, {
  attempts: 5,
  delay: 20,
  rateLimit: { quantity: 5, elapsed: 10 },
  when: error => error.status !== 404,
});

function showProgress({ count, rate, done }) {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${count} orders, ${Math.round(rate)} a second${done ? '\n' : ''}`);
}

try {
  const enriched = Rx.run(
    jsonLines(input),
    Rx.Ops.transformConcurrent(politely, { concurrency: 8 }),
    Rx.Ops.progress(showProgress, { every: 200 }),
  );
  await writeJsonLines(enriched, output, { signal: interrupted.signal });
} catch (error) {
  console.error(error.message);
  process.exitCode = interrupted.signal.aborted ? 130 : 1;
} finally {
  service.close();
}
