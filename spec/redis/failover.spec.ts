import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import test from 'ava';
import { scratchFolder } from '../support/folder.js';
import { cli, startCluster, startSentinels } from '../support/redis-groups.js';
import { connect, eventually } from './connect.js';

/** Runs a producer and three workers through `upset`, which gives the server that has the stream afterwards. */
async function survive(t, client, upset) {
  const log = scratchFolder(t).file('log', '');
  const start = settings => {
    const child = spawn(process.execPath, ['spec/redis/member.js', JSON.stringify({ ...client, ...settings })], {
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    t.teardown(() => child.kill('SIGKILL'));
    const exit = once(child, 'exit');
    return () => (child.kill('SIGTERM'), exit);
  };
  const processed = () => readFileSync(log, 'utf8').split('\n').slice(0, -1);
  const [stopProducer, ...stopWorkers] = [start(), start({ log }), start({ log }), start({ log })];
  await eventually(() => processed().length > 1000);

  const survivor = await connect((await upset()).url);
  t.teardown(() => survivor.destroy());
  const [before, held] = [processed().length, await survivor.xLen('{jobs}')];
  await eventually(async () => processed().length > before + 1000 && (await survivor.xLen('{jobs}')) > held + 1000);
  t.deepEqual(await stopProducer(), [0, null]);
  await eventually(() => survivor.xInfoGroups('{jobs}').then(([{ pending, lag }]) => pending + lag === 0));
  for (const stop of stopWorkers) t.deepEqual(await stop(), [0, null]);

  const done = new Set(processed());
  t.deepEqual(
    (await survivor.xRange('{jobs}', '-', '+')).filter(({ message }) => !done.has(message.value)),
    [],
  );
  t.is(await survivor.exists('{jobs}:dead'), 0);
}

const createGroup = server => cli(server, 'XGROUP', 'CREATE', '{jobs}', 'workers', 0, 'MKSTREAM');

for (const library of ['redis', 'redis5']) {
  test(`${library}: both ends carry on when the sentinels replace a killed primary`, async t => {
    const { primary, replica, options, stop } = await startSentinels();
    t.teardown(stop);
    createGroup(primary);
    await survive(t, { library, create: 'createSentinel', options }, async () => {
      await primary.kill();
      // A promotion cuts the replica's clients off, which can make one try fail.
      const role = async () => cli(replica, 'ROLE');
      await eventually(async () => (await role().catch(() => '')).startsWith('master'));
      return replica;
    });
  });

  test(`${library}: both ends carry on when the key's slot moves`, async t => {
    const { options, firstOwnerOf, moveSlot, stop } = await startCluster();
    t.teardown(stop);
    createGroup(firstOwnerOf('{jobs}'));
    const redirected = from => eventually(() => cli(from, 'INFO', 'errorstats').includes('ASK'));
    await survive(t, { library, create: 'createCluster', options }, () => moveSlot('{jobs}', redirected));
  });

  test(`${library}: both ends carry on when a cluster replaces the key's killed primary`, async t => {
    const { options, firstOwnerOf, addReplica, stop } = await startCluster();
    t.teardown(stop);
    const primary = firstOwnerOf('{jobs}');
    const replica = await addReplica(primary);
    createGroup(primary);
    await survive(t, { library, create: 'createCluster', options }, async () => {
      await primary.kill();
      await eventually(
        () => cli(replica, 'ROLE').startsWith('master') && cli(replica, 'CLUSTER', 'INFO').includes('state:ok'),
      );
      return replica;
    });
  });
}

test('the partitioned example processes every order once, over three shards', async t => {
  const { options, firstOwnerOf, stop } = await startCluster();
  t.teardown(stop);
  const child = spawn(process.execPath, ['examples/partitions/main.js', options.rootNodes[0].url, '3000'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  t.regex((await child.stdout.toArray()).join(''), /^3000 orders/);
  const owners = new Set([0, 1, 2, 3, 4, 5].map(index => firstOwnerOf(`{orders:${index}}`)));
  t.is(owners.size, 3);
});
