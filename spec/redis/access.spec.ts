import { readFileSync } from 'node:fs';
import test from 'ava';
import * as Rx from 'pullrx';
import { fromRedisStream, toRedisStream, trimRedisStream } from 'pullrx/redis';
import * as redis6 from 'redis';
import * as redis5 from 'redis5';
import { cli, startCluster, startSentinels } from '../support/redis-groups.js';
import { startRedis } from '../support/redis-server.js';
import { eventually } from './connect.js';

const [section] = /^### Access control\n[^]*?(?=^### )/m.exec(readFileSync('docs/scaling.md', 'utf8'));
const rules = /ACL SETUSER worker ([^`]*)/.exec(section)[1].trim().split(/\s+/);
const addedFor = subject =>
  new RegExp(`^\\| ${subject}.*?\\| \`(.*)\``, 'm').exec(section)[1].replaceAll('\\', '').split(' ');
const commandsOf = list => list.filter(rule => rule.startsWith('+')).map(rule => rule.slice(1));

const user = { username: 'worker', password: 'password' };
const group = 'group';

function addUser(server, key, added = []) {
  cli(server, 'ACL', 'SETUSER', 'worker', ...rules.map(rule => rule.replace('orders', key)), ...added);
  cli(server, 'CONFIG', 'RESETSTAT');
}

/** What the server has refused, also inside a script that went on, but for what the client can do without. */
const refusedBy = server =>
  [...cli(server, 'ACL', 'LOG', 100).matchAll(/^object\n(.*)/gm)]
    .map(([, name]) => name)
    .filter(name => !/^client\|(setinfo|maint_notifications)$/.test(name));

const calledOn = server =>
  [...cli(server, 'INFO', 'commandstats').matchAll(/^cmdstat_(.*?):calls=[1-9]/gm)].map(([, name]) => name);

async function open(t, client) {
  t.teardown(() => client.destroy());
  await client.on('error', () => {}).connect();
  return client;
}

/** Takes an entry through all that can happen to it. `server` is the one that has the key. */
async function doEverything(client, key, server) {
  const next = options => Rx.takeNextValue(fromRedisStream(client, key, { group, ...options }));
  await toRedisStream(['slow'], client, key);
  const slow = await next();
  await slow.extend();
  await slow.release();
  await next({ claimAfter: 1, keepFor: Infinity });
  await toRedisStream(['\uFFFD'], client, key, { maximumBacklog: 10 });
  await (await next()).ack();
  const leave = fromRedisStream(client, key, { group, claimAfter: 1, maximumDeliveries: 2 }).onValue(() => {});
  await eventually(async () => (await client.xRange(`${key}:dead`, '-', '+')).length);
  await eventually(() => ['xinfo|consumers', 'xgroup|delconsumer'].every(name => calledOn(server).includes(name)));
  leave();
  await slow.ack();
  return trimRedisStream(client, key);
}

test('the manual lists every command of every script', t => {
  const calls = readFileSync('lib/redis/scripts.ts', 'utf8').matchAll(/redis\.p?call\('(\w+)'(?:, '(\w+)')?/g);
  const used = [...calls].map(([, ...words]) => words.filter(Boolean).join('|').toLowerCase());
  t.true(used.length > 0);
  t.deepEqual(
    used.filter(name => !commandsOf(rules).includes(name)),
    [],
  );
});

for (const [version, library] of Object.entries({ 5: redis5, 6: redis6 })) {
  test(`version ${version}: the manual's ACL user is refused nothing, and uses each of its commands`, async t => {
    const server = await startRedis();
    t.teardown(server.stop);
    addUser(server, 'orders');
    const client = await open(t, library.createClient({ url: server.url, ...user }));
    t.is(await doEverything(client, 'orders', server), 2);
    const called = calledOn(server);
    t.deepEqual([refusedBy(server), commandsOf(rules).filter(name => !called.includes(name))], [[], []]);
  });

  test(`version ${version}: the manual's additions serve another database and pings`, async t => {
    const server = await startRedis();
    t.teardown(server.stop);
    addUser(server, 'orders', [...addedFor('A database'), ...addedFor('`pingInterval`')]);
    const client = await open(t, library.createClient({ url: server.url, ...user, database: 2, pingInterval: 10 }));
    t.is(await doEverything(client, 'orders', server), 2);
    await eventually(() => calledOn(server).includes('ping'));
    t.deepEqual(refusedBy(server), []);
  });

  test(`version ${version}: the manual's ACL user works behind sentinels`, async t => {
    const { primary, options, stop } = await startSentinels();
    t.teardown(stop);
    addUser(primary, 'orders');
    const client = await open(t, library.createSentinel({ ...options, nodeClientOptions: user }));
    t.is(await doEverything(client, 'orders', primary), 2);
    t.deepEqual(refusedBy(primary), []);
  });

  test(`version ${version}: the manual's additions serve a cluster, also while the key's slot moves`, async t => {
    const { options, firstOwnerOf, moveSlot, stop } = await startCluster();
    t.teardown(stop);
    const [key, added] = ['{orders}', addedFor('A cluster')];
    const servers = options.rootNodes.map(({ url }) => new URL(url));
    for (const server of servers) addUser(server, key, added);
    const client = await open(t, library.createCluster({ ...options, defaults: user }));
    t.is(await doEverything(client, key, firstOwnerOf(key)), 2);
    await moveSlot(key, () => toRedisStream(['moved'], client, key));
    const called = servers.flatMap(calledOn);
    t.deepEqual([servers.flatMap(refusedBy), commandsOf(added).filter(name => !called.includes(name))], [[], []]);
  });
}
