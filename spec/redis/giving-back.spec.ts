import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream } from 'pullrx/redis';
import * as redis6 from 'redis';
import * as redis5 from 'redis5';
import { stops } from '../laws/stops.js';
import { clientForFile } from '../support/redis-client.js';
import { cli } from '../support/redis-groups.js';
import { eventually } from './connect.js';

// With `claimAfter: Infinity`, an entry comes again only if it was given back.
const admin = await clientForFile(test);
const server = admin.options.socket;
const group = 'group';
const read = (options?, client = admin) => fromRedisStream(client, 'key', { group, claimAfter: Infinity, ...options });
const take = (limit, options?) => Rx.toArray(read(options), { limit, maximumWait: 20_000 });
const seen = entries => entries.map(({ value, deliveries }) => `${value}${deliveries}`).join(' ');
const pending = () => admin.xPendingRange('key', group, '-', '+', 100);
const givenBack = async () => (await pending()).map(row => row.millisecondsSinceLastDelivery > 1e12);
const blocked = async () => (await admin.clientList()).some(({ flags }) => flags.includes('b'));

test('the rest of a batch goes to the next reader, in order and as first deliveries', async t => {
  await toRedisStream([...'abcde'], admin, 'key');
  t.is(seen(await take(1, { quantity: 3 })), 'a1');
  t.is(seen(await take(4)), 'b1 c1 d1 e1');
});

test('the rest of a batch is given back after a signal and after an error', async t => {
  await toRedisStream([...'abc'], admin, 'key');
  const stop = new AbortController();
  await Rx.forEach(read({ signal: stop.signal }), () => stop.abort());
  t.deepEqual(await givenBack(), [false, true, true]);
  await toRedisStream([...'de'], admin, 'key');
  await t.throwsAsync(Rx.forEach(read(), ({ value }) => value === 'd' && Promise.reject(new Error('failed'))));
  t.deepEqual(await givenBack(), [false, false, false, false, true]);
});

test('however a waiting reader is stopped, it gives back a reply that it has not seen, and nothing else', async t => {
  for (const [way, start] of Object.entries(stops)) {
    await admin.del('key');
    await toRedisStream([...'abc'], admin, 'key');
    // An earlier run under the same name leaves one entry to wait out `claimAfter`, and gives one back.
    await take(1, { consumer: 'me', quantity: 2 });
    const handed = [];
    const entries = Rx.filter(read({ consumer: 'me' }), entry => !handed.push(entry));
    const stop = start(entries, [], new AbortController());
    await eventually(async () => handed.length === 2 && (await blocked()));
    // This call blocks the process, so the reply is on its way when the stop comes.
    cli(server, 'XADD', 'key', '*', 'value', '"d"');
    await stop();
    await eventually(async () => (await givenBack()).includes(true));
    t.deepEqual(await givenBack(), [false, false, false, true], way);
    t.is(seen(await take(1)), 'd1', way);
  }
});

test('a stop does not give back an entry that the reader claimed and handed over', async t => {
  await admin.xGroupCreate('key', group, '0', { MKSTREAM: true });
  const reader = Rx.toGenerator(read());
  await toRedisStream(['a'], admin, 'key');
  const { value: first } = await reader.next();
  await toRedisStream([...'bc'], admin, 'key');
  await take(1);
  await first.release();
  t.is(seen([(await reader.next()).value, (await reader.next()).value]), 'a2 c1');
  reader.next();
  await eventually(blocked);
  await reader.return();
  t.deepEqual(await givenBack(), [false, false, false]);
});

test('stops at any moment of a busy reader cost no entry a delivery or a wait', async t => {
  const amount = 600;
  await toRedisStream(Rx.From.count({ amount }), admin, 'key');
  await take(1, { quantity: 300 }).then(([entry]) => entry.ack());
  const handed = [];
  for (let round = 0; handed.length < amount - 1 && round < 2000; round++) {
    const stop = new AbortController();
    const working = Rx.forEach(read({ quantity: 3, signal: stop.signal }), entry => void handed.push(entry));
    for (let trip = 0; trip < round % 23; trip++) await admin.ping();
    stop.abort();
    await working;
  }
  t.deepEqual([handed.length, new Set(handed.map(({ value }) => value)).size], [amount - 1, amount - 1]);
  t.true(handed.every(({ deliveries }) => deliveries === 1));
});

for (const [version, library] of Object.entries({ 5: redis5, 6: redis6 })) {
  test(`version ${version}: a reader that waits for new entries gets one that it releases at once`, async t => {
    const client = await library.createClient({ url: admin.options.url }).connect();
    await toRedisStream(['a'], client, 'key');
    const [entries, outages] = [[], []];
    const stream = read({ keepFor: Infinity, onOutage: error => outages.push(error) }, client);
    const leave = stream.onValue(entry => entries.push(entry));
    t.teardown(() => (leave(), client.destroy()));
    await eventually(async () => entries.length && (await blocked()));
    const { id } = (await admin.clientList()).find(({ flags }) => flags.includes('b'));
    await entries[0].release();
    await eventually(() => entries.length === 2);
    t.deepEqual([seen(entries), outages], ['a1 a2', []]);
    // The read was cut off, and was not left to run out.
    await eventually(async () => (await admin.clientList()).every(other => other.id !== id));
  });
}

test('each release counts as a delivery, and the last moves the entry to the dead letters', async t => {
  await toRedisStream(['a'], admin, 'key');
  const entries = [];
  t.teardown(read({ maximumDeliveries: 3 }).onValue(entry => (entries.push(entry), entry.release())));
  await eventually(() => admin.exists('key:dead'));
  t.is(seen(entries), 'a1 a2 a3');
});

test('a released entry is neither kept nor extended, and goes to another reader', async t => {
  await toRedisStream(['a'], admin, 'key');
  const keeper = Rx.toGenerator(read({ claimAfter: 30, keepFor: Infinity }));
  const { value: entry } = await keeper.next();
  await entry.release();
  t.false(await entry.extend());
  await keeper.return();
  t.is(seen(await take(1)), 'a2');
});

test('release does nothing to an entry that was acknowledged or delivered again', async t => {
  await toRedisStream([...'ab'], admin, 'key');
  const reader = Rx.toGenerator(read({ keepFor: Infinity }));
  const [{ value: a }, { value: b }] = [await reader.next(), await reader.next()];
  await Promise.all([a.ack(), a.release(), b.release()]);
  t.is(seen([(await reader.next()).value]), 'b2');
  await b.release();
  t.deepEqual(await givenBack(), [false]);
  await reader.return();
});

test('the releases of one tick share a command, and work after a stop', async t => {
  await toRedisStream([...'abc'], admin, 'key');
  const entries = await take(3, { consumer: 'me' });
  await admin.configResetStat();
  await Promise.all(entries.map(entry => entry.release()));
  t.regex(await admin.info('commandstats'), /cmdstat_eval:calls=1,/);
  t.is(seen(await take(3)), 'a2 b2 c2');
});
