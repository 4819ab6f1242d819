import { once } from 'node:events';
import { createServer } from 'node:http';

/** A loopback server that lasts for one test. Gives its URL. */
export async function serve(t, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  t.teardown(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}
