import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from './free-port.js';

/** The server program to start. Set `REDIS_SERVER` to try another version of Redis, or Valkey. */
const PROGRAM = process.env.REDIS_SERVER || 'redis-server';

export const hasRedis = () => !spawnSync(PROGRAM, ['--version']).error;

export const HOW_TO_GET_REDIS = process.env.REDIS_SERVER
  ? `REDIS_SERVER must name a server program, such as valkey-server, but "${PROGRAM}" cannot be run.`
  : 'redis-server 7 or later is not on the PATH. Install it with `apt-get install redis-server` or `brew install redis`.';

/**
 * A Redis server of our own on a free loopback port. With `durable`, its append-only file is on. `watching` makes
 * it a sentinel of that server, `clustered` a node of a cluster, and `flags` are further settings.
 */
export async function startRedis(options) {
  // A port that was free a moment ago can be taken by another server or an outgoing connection.
  for (let tries = 1; ; tries++) {
    try {
      return await startOnce(options);
    } catch (error) {
      if (tries === 5 || !/Address already in use/.test(error.message)) throw error;
    }
  }
}

async function startOnce({ durable = false, watching, clustered, flags = [] } = {}) {
  if (!hasRedis()) throw new Error(HOW_TO_GET_REDIS);
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'pullrx-redis-'));
  const settings = { port, bind: '127.0.0.1', dir: folder, save: '', appendonly: durable ? 'yes' : 'no' };
  if (clustered)
    Object.assign(settings, {
      'cluster-enabled': 'yes',
      'cluster-port': await freePort(),
      'cluster-node-timeout': 1500,
    });
  const args = [...Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]), ...flags];
  if (watching) {
    const rules = [
      `monitor primary 127.0.0.1 ${watching.port} 2`,
      'down-after-milliseconds primary 700',
      'failover-timeout primary 3000',
    ];
    writeFileSync(join(folder, 'sentinel.conf'), rules.map(rule => `sentinel ${rule}\n`).join(''));
    args.unshift(join(folder, 'sentinel.conf'), '--sentinel');
  }
  let child;
  const server = {
    port,
    busPort: settings['cluster-port'],
    url: `redis://127.0.0.1:${port}`,
    start: () =>
      new Promise((resolve, reject) => {
        child = spawn(PROGRAM, args);
        let log = '';
        child.stdout.on('data', text => /Ready to accept|\+monitor/.test((log += text)) && resolve());
        child.on('close', () => reject(new Error(`${PROGRAM} did not start:\n${log}`)));
      }),
    /** A frozen server keeps its connections open, and answers nothing. */
    freeze: () => child.kill('SIGSTOP'),
    thaw: () => child.kill('SIGCONT'),
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    async stop() {
      process.off('exit', onExit);
      await server.kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  const onExit = () => child.kill('SIGKILL');
  process.setMaxListeners(30).once('exit', onExit);
  await server.start().catch(error => server.stop().then(() => Promise.reject(error)));
  return server;
}
