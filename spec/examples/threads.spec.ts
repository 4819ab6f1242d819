import { spawnSync } from 'node:child_process';
import test from 'ava';
import { Piscina } from 'piscina';
import * as Rx from 'pullrx';

test('the example counts the primes on threads, and exits by itself', t => {
  const result = spawnSync(process.execPath, ['examples/threads/main.js', '1'], { encoding: 'utf8' });
  t.like(result, { status: 0, stdout: '78498 primes below 1 million\n' });
});

test('a stop takes running jobs off their threads', async t => {
  const pool = new Piscina({
    filename: new URL('../../examples/threads/count-primes.js', import.meta.url).href,
    maxThreads: 2,
    execArgv: [],
  });
  t.teardown(() => pool.destroy());
  const jobs = [];
  const count = (to, { signal }) => jobs[jobs.push(pool.run({ from: 0, to }, { signal })) - 1];
  t.is(await Rx.takeNextValue(Rx.transformConcurrent([10, Infinity], count, { concurrency: 2 })), 4);
  await t.throwsAsync(jobs[1], { name: 'AbortError' });
});
