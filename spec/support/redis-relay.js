import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * Stands between clients and a server on loopback, until the test is over. It passes everything on, except that the
 * next replies which contain a text can be lost.
 */
export async function startRelay(t, server) {
  const links = new Set();
  let loss = { times: 0 };
  const listener = createServer({ noDelay: true }, client => {
    const link = { client, server: connect({ port: server.port, host: '127.0.0.1', noDelay: true }) };
    links.add(link);
    for (const socket of [link.client, link.server]) socket.on('error', () => {});
    link.client.on('close', () => link.isHalfOpen || link.server.destroy());
    link.server.on('close', () => link.client.destroy());
    link.client.on('data', bytes => {
      link.isReading = bytes.includes('XREADGROUP');
      link.server.write(bytes);
    });
    link.server.on('data', bytes => {
      if (link.isSilent) return;
      if (loss.times > 0 && bytes.includes(loss.text)) {
        loss.times--;
        relay.losses++;
        link.isSilent = true;
        if (!loss.silently) link.client.destroy();
      } else {
        link.client.write(bytes);
      }
    });
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => {
    listener.close();
    for (const link of links) link.server.destroy();
  });
  const { port } = listener.address();
  const relay = {
    port,
    url: `redis://127.0.0.1:${port}`,
    losses: 0,
    /** The connection drops in place of the reply. With `silently`, it stays open and carries no more replies. */
    loseReplies(text, { times = 1, silently = false } = {}) {
      loss = { text, times, silently };
    },
    /** Drops the client's side of each connection that is in a read. The server does not hear of it. */
    strandReads() {
      for (const link of links) {
        if (!link.isReading) continue;
        link.isHalfOpen = link.isSilent = true;
        link.client.destroy();
      }
    },
  };
  return relay;
}
