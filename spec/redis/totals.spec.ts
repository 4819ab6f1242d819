import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { DatabaseSync } from '@photostructure/sqlite';
import test from 'ava';
import fc from 'fast-check';
import { toRedisStream } from 'pullrx/redis';
import { scratchFolder } from '../support/folder.js';
import { clientForFile } from '../support/redis-client.js';
import { eventually } from './connect.js';

const client = await clientForFile(test);
const CLAIM_AFTER = 300;
const PER_MINUTE = 40;
const START = Date.UTC(2026, 0, 1);

const pending = () => client.xPendingRange('sales', 'totals', '-', '+', 100_000);

/** The example's stream and database, with ways to sell, to start the program and to check what it stored. */
async function shop(t) {
  const path = scratchFolder(t).file('totals.db', '');
  const sold = [];
  await client.xGroupCreate('sales', 'totals', '0', { MKSTREAM: true });

  function query(sql) {
    const database = new DatabaseSync(path);
    const rows = database.prepare(sql).all();
    database.close();
    return rows.map(row => ({ ...row }));
  }
  function start() {
    const child = spawn(process.execPath, ['examples/totals/main.js', client.options.url, path, String(CLAIM_AFTER)]);
    t.teardown(() => child.kill('SIGKILL'));
    const run = { child, output: '', errors: '', exit: once(child, 'close') };
    child.stdout.on('data', text => (run.output += text));
    child.stderr.on('data', text => (run.errors += text));
    return run;
  }
  async function sell(amount) {
    const sales = Array.from({ length: amount }, (_, offset) => {
      const index = sold.length + offset;
      return { id: `sale-${index}`, time: START + (index * 60_000) / PER_MINUTE, cents: 100 + ((index * 37) % 900) };
    });
    sold.push(...sales);
    await toRedisStream(sales, client, 'sales');
    return sales;
  }
  /** Waits until every entry has been read, and whatever is pending has been taken by the newest consumer. */
  async function caughtUp(earlierConsumers = []) {
    await eventually(async () => {
      const [{ lag }] = await client.xInfoGroups('sales');
      return lag === 0 && (await pending()).every(({ consumer }) => !earlierConsumers.includes(consumer));
    });
    // The program goes back to waiting only after it has handed over all that it fetched.
    await eventually(async () => (await client.clientList()).some(({ flags }) => flags.includes('b')));
  }
  async function shutDown(run) {
    run.child.kill('SIGTERM');
    t.deepEqual([await run.exit, run.errors], [[0, null], '']);
  }
  async function expectExact() {
    const totals = [];
    for (const [index, { cents }] of sold.entries()) {
      const minute = Math.floor(index / PER_MINUTE);
      totals[minute] ??= { minute: START + minute * 60_000, sales: 0, cents: 0 };
      totals[minute].sales++;
      totals[minute].cents += cents;
    }
    t.deepEqual(query('SELECT * FROM totals ORDER BY minute'), totals);
    t.deepEqual([await pending(), await client.exists('sales:dead')], [[], 0]);
  }
  /** Runs the program until it has all that earlier runs left, and shuts it down. */
  async function finish() {
    const earlier = (await pending()).map(({ consumer }) => consumer);
    const run = start();
    await caughtUp(earlier);
    await shutDown(run);
    return run;
  }
  return { query, start, sell, caughtUp, shutDown, expectExact, finish };
}

const repeatsOf = run => [...run.output.matchAll(/(\d+) repeated/g)].reduce((sum, [, n]) => sum + Number(n), 0);

test('with no fault each entry is delivered once, though it waits several times claimAfter', async t => {
  const { start, sell, caughtUp, shutDown, expectExact } = await shop(t);
  const run = start();
  for (let minute = 0; minute < 2; minute++) {
    await sell(PER_MINUTE);
    await caughtUp();
    await setTimeout(CLAIM_AFTER * 4);
    await eventually(async () => (await pending()).length === PER_MINUTE);
    t.deepEqual(new Set((await pending()).map(entry => entry.deliveriesCounter)), new Set([1]));
  }
  await shutDown(run);
  t.is(run.output, `${PER_MINUTE} added, 0 repeated\n`.repeat(2));
  await expectExact();
});

test('a shutdown stores the partial window, and the next run adds the rest of that minute', async t => {
  const { sell, expectExact, finish } = await shop(t);
  for (const amount of [PER_MINUTE + 15, 10, PER_MINUTE]) {
    await sell(amount);
    t.is(repeatsOf(await finish()), 0);
    await expectExact();
  }
});

test('a shutdown in the middle of a backlog repeats nothing', async t => {
  const { start, sell, shutDown, expectExact, finish } = await shop(t);
  await sell(PER_MINUTE * 200);
  const first = start();
  await once(first.child.stdout, 'data');
  await shutDown(first);
  t.deepEqual([repeatsOf(first), repeatsOf(await finish())], [0, 0]);
  await expectExact();
});

test('a window that was committed and not acknowledged is not counted again', async t => {
  const { start, sell, expectExact, finish } = await shop(t);
  await sell(PER_MINUTE + 1);
  await client.aclSetUser('default', '-xack');
  const run = start();
  await run.exit;
  await client.aclSetUser('default', '+xack');
  t.regex(run.errors, /NOPERM/);
  t.is(repeatsOf(await finish()), PER_MINUTE);
  await expectExact();
});

test('a sale that comes late or twice is counted once, and a value that is no sale is set aside', async t => {
  const { query, sell, expectExact, finish } = await shop(t);
  const [first, second] = await sell(PER_MINUTE * 2);
  const [, { id }] = await client.xRange('sales', '-', '+', { COUNT: 2 });
  await client.xDel('sales', id);
  await toRedisStream([first, second, null, { id: 'no time' }], client, 'sales');
  t.is(repeatsOf(await finish()), 1);
  await expectExact();
  t.deepEqual(query('SELECT value FROM rejected ORDER BY value'), [{ value: 'null' }, { value: '{"id":"no time"}' }]);
});

test('the totals are exact after kill -9 at seeded moments', async t => {
  const { start, sell, expectExact, finish } = await shop(t);
  const seed = Number(process.env.SEED ?? 19);
  // Half of the kills aim at the gap between a commit and its acknowledgement, and the rest come a little later.
  const moment = fc.record({ commits: fc.integer({ min: 1, max: 6 }), millis: fc.oneof(fc.constant(0), fc.nat(400)) });
  const runs = [];
  for (const { commits, millis } of fc.sample(fc.noBias(moment), { seed, numRuns: 15 })) {
    const run = start();
    runs.push(run);
    let commitsSeen = 0;
    run.child.stdout.on('data', async () => {
      if (++commitsSeen !== commits) return;
      if (millis) await setTimeout(millis);
      run.child.kill('SIGKILL');
    });
    await eventually(async () => (await sell(7), run.child.killed));
    t.deepEqual(await run.exit, [null, 'SIGKILL']);
  }
  runs.push(await finish());
  t.log(`seed ${seed}: ${runs.map(repeatsOf).reduce((a, b) => a + b)} repeats were skipped`);
  await expectExact();
});
