import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import test from 'ava';
import { scratchFolder } from '../support/folder.js';
import { startRedis } from '../support/redis-server.js';
import { connect, eventually } from './connect.js';

const AMOUNT = 20_000;
const BACKLOG = 1000;

/** A server, a client, and ways to start and check a producer and workers. */
async function cluster(t) {
  const server = await startRedis({ durable: true });
  const client = await connect(server.url);
  const log = scratchFolder(t).file('log', '');
  const children = [];
  t.teardown(async () => {
    for (const child of children) child.kill('SIGKILL');
    client.destroy();
    await server.stop();
  });
  await client.xGroupCreate('jobs', 'workers', '0', { MKSTREAM: true });

  const start = (script, ...args) => {
    const child = spawn(process.execPath, [`spec/redis/${script}.js`, server.url, ...args.map(String)], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    children.push(child);
    return Object.assign(child, { exit: once(child, 'exit') });
  };
  const processed = () => readFileSync(log, 'utf8').split('\n').slice(0, -1).map(Number);
  const backlog = () =>
    client.xInfoGroups('jobs').then(
      ([{ pending, lag }]) => pending + lag,
      () => NaN,
    );

  /** Checks that every value was processed and that every process exits by itself, and gives the number of repeats. */
  async function expectAllDone(producer, workers) {
    t.deepEqual(await producer.exit, [0, null]);
    await eventually(async () => (await backlog()) === 0);
    for (const worker of workers) worker.kill('SIGTERM');
    for (const worker of workers) t.deepEqual(await worker.exit, [0, null]);
    t.deepEqual(
      [...new Set(processed())].sort((a, b) => a - b),
      Array.from({ length: AMOUNT }, (_, value) => value),
    );
    t.is(await client.exists('jobs:dead'), 0);
    return processed().length - AMOUNT;
  }
  return {
    server,
    client,
    processed,
    backlog,
    expectAllDone,
    producer: () => start('producer', AMOUNT, BACKLOG),
    worker: (...args) => start('worker', log, ...args),
  };
}

test('three workers process each of 20,000 values', async t => {
  const { producer, worker, expectAllDone } = await cluster(t);
  t.log(`${await expectAllDone(producer(), [worker(), worker(), worker()])} repeats`);
});

test('none is lost when a worker is killed in the middle of a batch', async t => {
  const { client, producer, worker, expectAllDone } = await cluster(t);
  const [producing, victim] = [producer(), worker(120)];
  await once(victim.stdout, 'data');
  victim.kill('SIGKILL');
  t.true((await client.xPending('jobs', 'workers')).pending > 0);
  await expectAllDone(producing, [worker(), worker()]);
});

test('none is lost when Redis is killed and restarted', async t => {
  const { server, processed, producer, worker, expectAllDone } = await cluster(t);
  const [producing, workers] = [producer(), [worker(), worker(), worker()]];
  await eventually(() => processed().length > 3000);
  await server.kill();
  t.true(processed().length < AMOUNT - BACKLOG);
  await server.start();
  t.log(`${await expectAllDone(producing, workers)} repeats`);
});

test('a slow worker holds the producer back', async t => {
  const { client, backlog, producer, worker, expectAllDone } = await cluster(t);
  const [producing, slow] = [producer(), worker(100)];
  await once(slow.stdout, 'data');
  await eventually(async () => (await backlog()) >= BACKLOG);
  const attempts = async () => Number(/cmdstat_eval:calls=(\d+)/.exec(await client.info('commandstats'))[1]);
  const before = await attempts();
  await eventually(async () => (await attempts()) > before + 5);
  t.deepEqual([await client.xLen('jobs'), producing.exitCode], [100 + BACKLOG, null]);
  slow.stdin.write('go on');
  await expectAllDone(producing, [slow, worker(), worker()]);
});
