import { createClient } from 'redis';
import { startRedis } from './redis-server.js';

/** A client of a server that lasts for one spec file. The server's data and counters are cleared before each test. */
export async function clientForFile(test) {
  const server = await startRedis();
  const client = createClient({ url: server.url }).on('error', () => {});
  await client.connect();
  test.beforeEach(() => Promise.all([client.flushAll(), client.configResetStat()]));
  test.after.always(() => {
    client.destroy();
    return server.stop();
  });
  return client;
}
