import { persist, type RedisClient, send } from './client.js';

/** Acknowledges entries through the user's client, so it outlives a stop. Those of one tick share one command. */
export function acknowledger(client: RedisClient, stream: string, group: string): (id: string) => Promise<void> {
  let command: string[];
  let sent: Promise<void> | undefined;
  return id => {
    if (!sent) {
      const own = (command = ['XACK', stream, group]);
      sent = new Promise<void>(resolve => process.nextTick(resolve)).then(async () => {
        sent = undefined;
        await persist('ack', client, () => send(client, own));
      });
    }
    command.push(id);
    return sent;
  };
}
