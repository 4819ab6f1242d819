import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';
import { clientForFile } from '../support/redis-client.js';
import { eventually } from './connect.js';

const group = 'group';
const VALUES = ['poison', 'a', 'b'];
const client = await clientForFile(test);

const pending = () => client.xPendingRange('key', group, '-', '+', 10);

/**
 * Starts `work` again after each crash, until no entry is pending, and gives the values of the dead letters. Entries
 * are aged between the runs and `claimAfter` is long, so nothing depends on how quick the machine is.
 */
async function deadLettersAfter(work) {
  await toRedisStream(VALUES, client, 'key');
  await client.xGroupCreate('key', group, '0');
  async function save(batch) {
    if (batch.some(({ value }) => value === 'poison')) throw new Error('crash');
    await Promise.all(batch.map(entry => entry.ack()));
  }
  const isFinished = async () => (await client.xInfoGroups('key')).every(({ pending, lag }) => pending + lag === 0);
  while (!(await isFinished())) {
    for (const { id } of await pending()) await client.xClaimJustId('key', group, 'gone', 0, id, { IDLE: 3_600_000 });
    const stop = new AbortController();
    const entries = fromRedisStream(client, 'key', { group, claimAfter: { mins: 10 }, signal: stop.signal });
    let crashed = false;
    const working = work(entries, save).catch(error => {
      if (error.message !== 'crash') throw error;
      crashed = true;
    });
    await eventually(async () => crashed || (await isFinished()));
    stop.abort();
    await working;
  }
  return (await client.xRange('key:dead', '-', '+')).map(({ message }) => JSON.parse(message.value));
}

/** Workers that hold all three entries at the moment of the crash. */
const workers = {
  chunk: (entries, save) => Rx.forEach(Rx.chunk(entries, { quantity: VALUES.length }), save),
  'concurrent calls'(entries, save) {
    let calls = 0;
    let release;
    const allStarted = new Promise(resolve => (release = resolve));
    async function call(entry, { signal }) {
      calls++;
      if (calls === VALUES.length) release();
      await allStarted;
      // The others are still at work when the poison strikes.
      if (entry.value !== 'poison') await eventually(() => signal.aborted);
      signal.throwIfAborted();
      await save([entry]);
    }
    return Rx.toArray(Rx.transformConcurrent(entries, call, { concurrency: VALUES.length }));
  },
};

for (const [name, work] of Object.entries(workers)) {
  test(`behind ${name}, a poison entry takes its neighbours to the dead letters`, async t => {
    t.deepEqual(await deadLettersAfter(work), VALUES);
  });

  test(`behind ${name}, it goes alone if a step ahead finishes each redelivered entry`, async t => {
    function careful(entries, save) {
      const fresh = Rx.filter(entries, async entry => {
        if (entry.deliveries === 1) return true;
        await save([entry]);
        return false;
      });
      return work(fresh, save);
    }
    t.deepEqual(await deadLettersAfter(careful), ['poison']);
  });
}

test('going through a chunk one by one does not save the entries after the poison', async t => {
  const oneByOne = (entries, save) =>
    workers.chunk(entries, async batch => {
      for (const entry of batch) await save([entry]);
    });
  t.deepEqual(await deadLettersAfter(oneByOne), VALUES);
});
