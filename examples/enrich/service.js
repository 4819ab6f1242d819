import { once } from 'node:events';
import { createServer } from 'node:http';

/** A stand-in customer service on a loopback port. It fails about one request in seven, never twice running for a customer. */
export async function startService() {
  const justFailed = new Set();
  let requests = 0;
  const server = createServer((request, response) => {
    const id = Number(request.url.split('/').at(-1));
    if (!Number.isInteger(id)) return response.writeHead(404).end(`no such customer: ${request.url}`);
    if (!justFailed.delete(id) && ++requests % 7 === 0) {
      justFailed.add(id);
      return requests % 2 ? response.writeHead(503).end('busy') : request.socket.destroy();
    }
    setTimeout(() => response.end(JSON.stringify({ id, tier: id % 3 ? 'standard' : 'gold' })), id % 5);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
