// Counts the primes below a limit on every core: node examples/threads/main.js [MILLIONS]
import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import * as Rx from 'pullrx';

const SPAN = 100_000;
const millions = Number(process.argv[2] ?? 20);
const threads = availableParallelism();
const pool = new Piscina({ filename: new URL('count-primes.js', import.meta.url).href, maxThreads: threads });
const interrupted = new AbortController();
process.once('SIGINT', () => interrupted.abort(new Error('Interrupted')));

try {
  const counts = Rx.run(
    Rx.From.count({ amount: (millions * 1e6) / SPAN }),
    Rx.Ops.transform(index => ({ from: index * SPAN, to: (index + 1) * SPAN })),
    // Two jobs for each thread, so that none waits for its next. The signal takes a job off its thread on a stop.
    Rx.Ops.transformConcurrent((range, { signal }) => pool.run(range, { signal }), { concurrency: threads * 2 }),
  );
  const total = await Rx.reduce(counts, (sum, count) => sum + count, 0, { signal: interrupted.signal });
  console.log(`${total} primes below ${millions} million`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await pool.destroy();
}
