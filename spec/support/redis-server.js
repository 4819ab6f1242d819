import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const hasRedis = () => !spawnSync('redis-server', ['--version']).error;

export const HOW_TO_GET_REDIS =
  'redis-server 7 or later is not on the PATH. Install it with `apt-get install redis-server` or `brew install redis`.';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A Redis server of our own on a free loopback port. With `durable`, its append-only file is on. */
export async function startRedis({ durable = false } = {}) {
  if (!hasRedis()) throw new Error(HOW_TO_GET_REDIS);
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'pullrx-redis-'));
  const settings = { port, bind: '127.0.0.1', dir: folder, save: '', appendonly: durable ? 'yes' : 'no' };
  let child;
  const server = {
    url: `redis://127.0.0.1:${port}`,
    start: () =>
      new Promise((resolve, reject) => {
        child = spawn(
          'redis-server',
          Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]),
        );
        let log = '';
        child.stdout.on('data', text => /Ready to accept/.test((log += text)) && resolve());
        child.on('exit', () => reject(new Error(`redis-server did not start:\n${log}`)));
      }),
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    async stop() {
      await server.kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  process.once('exit', () => child.kill('SIGKILL'));
  await server.start();
  return server;
}
