// What the server has to do is judged by the commands that it runs, including those inside scripts.
import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';
import { clientForFile } from '../support/redis-client.js';
import { connect, eventually } from './connect.js';

const admin = await clientForFile(test);
const group = 'group';
const read = (options?, client = admin) => fromRedisStream(client, 'key', { group, claimAfter: Infinity, ...options });
const fill = amount => toRedisStream(Rx.From.count({ amount }), admin, 'key');

async function pull(reader, amount) {
  const entries = [];
  while (entries.length < amount) entries.push((await reader.next()).value);
  return entries;
}

/** Each command that the server runs during `action`, as its words. */
async function commandsDuring(action) {
  const commands = [];
  const monitor = await connect(admin.options.url);
  await monitor.monitor(line => commands.push([...line.matchAll(/"((?:[^"\\]|\\.)*)"/g)].map(([, word]) => word)));
  try {
    await action();
    await admin.echo('over');
    await eventually(() => commands.some(([name]) => name === 'ECHO'));
  } finally {
    monitor.destroy();
  }
  return commands;
}

/** The searches that make the server look at every pending entry from the oldest on, until it has found enough. */
const passesIn = commands =>
  commands.filter(([name, , , idle, , from]) => name === 'XPENDING' && idle === 'IDLE' && from === '-');

test('a reader gets back what it has released without a search through all that it holds', async t => {
  await fill(200);
  const reader = Rx.toGenerator(read({ quantity: 200, keepFor: Infinity }));
  t.teardown(() => reader.return());
  const startedAt = performance.now();
  const held = await pull(reader, 200);
  const commands = await commandsDuring(async () => {
    for (const entry of held.slice(-20)) {
      await entry.release();
      t.like(await pull(reader, 1), [{ id: entry.id, deliveries: 2 }]);
    }
  });
  // Only the regular pass is left, which comes every 5 seconds.
  t.true(passesIn(commands).length <= (performance.now() - startedAt) / 5000);
});

test('more releases than fit a page come back once each, also if some were released twice', async t => {
  await fill(120);
  const reader = Rx.toGenerator(read({ quantity: 120 }));
  t.teardown(() => reader.return());
  const held = await pull(reader, 120);
  await Promise.all([...held.slice(0, 10), ...held].map(entry => entry.release()));
  await toRedisStream(['new'], admin, 'key');
  t.deepEqual(
    (await pull(reader, 121)).map(({ value, deliveries }) => `${value} ${deliveries}`).sort(),
    [...held.map(({ value }) => `${value} 2`), 'new 1'].sort(),
  );
});

test('entries that move to the dead letters do not each start the search again', async t => {
  await fill(30);
  const held = await Rx.toArray(read({ quantity: 30 }), { limit: 30 });
  await Promise.all(held.slice(10).map(entry => entry.release()));
  await toRedisStream(['new'], admin, 'key');
  const startedAt = performance.now();
  const commands = await commandsDuring(() => Rx.takeNextValue(read({ quantity: 30, maximumDeliveries: 1 })));
  t.is(await admin.xLen('key:dead'), 20);
  t.true(passesIn(commands).length <= 1 + (performance.now() - startedAt) / 5000);
});

test('readers that have found the same idle entries divide them', async t => {
  await fill(120);
  await Rx.takeNextValue(read({ quantity: 120 }));
  const readers = [1, 2, 3].map(() => Rx.toGenerator(read()));
  t.teardown(() => Promise.all(readers.map(reader => reader.return())));
  const entries = (await Promise.all(readers.map(reader => pull(reader, 39)))).flat();
  t.deepEqual(
    entries.map(({ value, deliveries }) => [value, deliveries]).sort(([a], [b]) => a - b),
    Array.from({ length: 117 }, (_, index) => [index + 1, 1]),
  );
});
