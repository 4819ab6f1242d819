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

/** A client whose scripts take the server for this version of Redis, so that any server can show both behaviours. */
function onVersion(number) {
  const client = Object.create(admin);
  const rewrite = word => word.replaceAll('redis.REDIS_VERSION_NUM', String(number));
  client.sendCommand = (command, options) => admin.sendCommand(command.map(rewrite), options);
  return client;
}
const [REDIS_7, REDIS_8_8] = [0x07_00_0f, 0x08_08_00];

const backdatingIn = commands =>
  commands.filter(words => words[0] === 'XCLAIM' && (words.includes('TIME') || words.includes('IDLE')));

/** Fetches `amount` entries at once. Of the first four, it extends one and releases two. The rest is left to the stop. */
async function giveBackInEachWay(client, amount) {
  await fill(amount);
  const reader = Rx.toGenerator(read({ consumer: 'me', quantity: amount, keepFor: Infinity }, client));
  const held = await pull(reader, 4);
  const commands = await commandsDuring(async () => {
    await Promise.all([held[0].extend(), held[1].release(), held[2].release()]);
    await reader.return();
    await eventually(
      async () => (await admin.xPendingRange('key', group, '-', '+', amount)).at(-1).deliveriesCounter === 0,
    );
  });
  return { held, commands };
}

test('on Redis 8.8, no entry of a large group is backdated, and all that were given back come again', async t => {
  const { held, commands } = await giveBackInEachWay(onVersion(REDIS_8_8), 1200);
  t.deepEqual(backdatingIn(commands), []);
  t.deepEqual([await held[0].extend(), await held[1].extend()], [true, false]);
  const entries = await Rx.toArray(read(), { limit: 1198 });
  t.deepEqual(
    entries.map(({ value, deliveries }) => [value, deliveries]),
    [[1, 2], [2, 2], ...Array.from({ length: 1196 }, (_, index) => [index + 4, 1])],
  );
  t.teardown(read().onValue(() => t.fail()));
  await eventually(async () =>
    (await admin.xInfoConsumers('key', group)).every(({ name }) => name !== 'pullrx:given-back'),
  );
});

test('on Redis 8.8, the reader of a large group gets back at once what it releases', async t => {
  await fill(1200);
  const reader = Rx.toGenerator(read({ quantity: 1200 }, onVersion(REDIS_8_8)));
  t.teardown(() => reader.return());
  const last = (await pull(reader, 1200)).at(-1);
  await last.release();
  await toRedisStream(['new'], admin, 'key');
  t.like(await pull(reader, 2), [{ id: last.id, deliveries: 2 }, { value: 'new' }]);
});

// That is the form which release 0.3.0 claims at once.
test('in a small group, and in any group on Redis 7, an entry is given back by backdating it', async t => {
  for (const [version, amount] of [
    [REDIS_8_8, 1000],
    [REDIS_7, 1200],
  ]) {
    await admin.del('key');
    const { commands } = await giveBackInEachWay(onVersion(version), amount);
    t.is(backdatingIn(commands).length, amount - 2);
  }
});

test('entries that were given back in either form, or in both, come once each and in order', async t => {
  await fill(300);
  const entries = await Rx.toArray(read({ quantity: 300 }), { limit: 300 });
  const idsWhere = holds => entries.filter(({ value }) => holds(value)).map(({ id }) => id);
  const isPassedOn = value => (value < 150 ? value % 7 === 0 : value % 7 !== 0);
  await admin.xClaimJustId(
    'key',
    group,
    'gone',
    0,
    idsWhere(value => !isPassedOn(value)),
    { TIME: 0 },
  );
  await admin.xClaimJustId('key', group, 'pullrx:given-back', 0, idsWhere(isPassedOn));
  await admin.xClaimJustId(
    'key',
    group,
    'pullrx:given-back',
    0,
    idsWhere(value => value % 10 === 0),
    { TIME: 0 },
  );
  const again = await Rx.toArray(read(), { limit: 300 });
  t.deepEqual(
    again.map(({ id, deliveries }) => [id, deliveries]),
    entries.map(({ id }) => [id, 2]),
  );
});
