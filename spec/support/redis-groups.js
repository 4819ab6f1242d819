// Sets of Redis servers on loopback. Each gives `stop`, and `options` for the client of its kind.
import { execFileSync } from 'node:child_process';
import { eventually } from '../redis/connect.js';
import { startRedis } from './redis-server.js';

const host = '127.0.0.1';
const QUICK_SYNC = ['--repl-diskless-sync-delay', '0'];

export const cli = ({ port }, ...words) =>
  execFileSync('redis-cli', ['-h', host, '-p', port, ...words].map(String), { encoding: 'utf8' }).trim();

const stopAll = servers => () => Promise.all(servers.map(server => server.stop()));

/** A primary, a replica and three sentinels. */
export async function startSentinels() {
  const primary = await startRedis({ flags: QUICK_SYNC });
  const replica = await startRedis({ flags: ['--replicaof', host, String(primary.port)] });
  await eventually(() => cli(primary, 'INFO', 'replication').includes('state=online'));
  const sentinels = await Promise.all([1, 2, 3].map(() => startRedis({ watching: primary })));
  const knowsAll = sentinel =>
    /num-slaves\n1\nnum-other-sentinels\n2/.test(cli(sentinel, 'SENTINEL', 'MASTER', 'primary'));
  await eventually(() => sentinels.every(knowsAll));
  const options = { name: 'primary', sentinelRootNodes: sentinels.map(({ port }) => ({ host, port })) };
  return { primary, replica, sentinels, options, stop: stopAll([primary, replica, ...sentinels]) };
}

/** A cluster of primaries with equal shares of the slots. */
export async function startCluster(size = 3) {
  const nodes = await Promise.all(
    Array.from({ length: size }, () => startRedis({ clustered: true, flags: QUICK_SYNC })),
  );
  const firstSlot = index => Math.ceil((16384 * index) / size);
  const idOf = node => cli(node, 'CLUSTER', 'MYID');
  const meet = node => cli(node, 'CLUSTER', 'MEET', host, nodes[0].port, nodes[0].busPort);
  nodes.forEach((node, index) => {
    cli(node, 'CLUSTER', 'SET-CONFIG-EPOCH', index + 1);
    cli(node, 'CLUSTER', 'ADDSLOTSRANGE', firstSlot(index), firstSlot(index + 1) - 1);
    meet(node);
  });
  await eventually(() => nodes.every(node => cli(node, 'CLUSTER', 'INFO').includes('cluster_state:ok')));
  const slotOf = key => Number(cli(nodes[0], 'CLUSTER', 'KEYSLOT', key));
  const firstOwnerOf = key => nodes[Math.floor((slotOf(key) * size) / 16384)];
  return {
    options: { rootNodes: nodes.map(({ url }) => ({ url })) },
    firstOwnerOf,
    stop: stopAll(nodes),
    /** Moves the slot of `key` to another primary, with its keys, and waits for `midway` before it is finished. */
    async moveSlot(key, midway) {
      const [slot, from] = [slotOf(key), firstOwnerOf(key)];
      const to = nodes.find(node => node !== from);
      cli(to, 'CLUSTER', 'SETSLOT', slot, 'IMPORTING', idOf(from));
      cli(from, 'CLUSTER', 'SETSLOT', slot, 'MIGRATING', idOf(to));
      cli(from, 'MIGRATE', host, to.port, '', 0, 10_000, 'KEYS', key, `${key}:dead`);
      await midway(from);
      for (const node of new Set([to, from, ...nodes])) cli(node, 'CLUSTER', 'SETSLOT', slot, 'NODE', idOf(to));
      return to;
    },
    async addReplica(primary) {
      const replica = await startRedis({ clustered: true });
      nodes.push(replica);
      meet(replica);
      await eventually(() => cli(replica, 'CLUSTER', 'REPLICATE', idOf(primary)) === 'OK');
      await eventually(
        () =>
          cli(primary, 'INFO', 'replication').includes('state=online') &&
          nodes.every(node => cli(node, 'CLUSTER', 'NODES').includes('slave')),
      );
      return replica;
    },
  };
}
