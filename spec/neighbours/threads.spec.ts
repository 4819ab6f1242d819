import test from 'ava';
import { Piscina } from 'piscina';
import * as Rx from 'pullrx';

test("one job's error takes the other jobs off their threads", async t => {
  const pool = new Piscina({ filename: new URL('thread-job.js', import.meta.url).href, maxThreads: 2, execArgv: [] });
  t.teardown(() => pool.destroy());
  const running = {};
  const start = (job, { signal }) => {
    running[job] = pool.run(job, { signal });
    return running[job];
  };
  const results = Rx.transformConcurrent(['bad', 'endless'], start, { concurrency: 2 });
  await t.throwsAsync(Rx.toArray(results), { message: 'bad job' });
  await t.throwsAsync(running.endless, { name: 'AbortError' });
});
