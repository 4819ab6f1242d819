import { persist, type RedisClient } from './client.js';

/** Acknowledges entries through the user's client, so it outlives a stop. Those of one tick share one command. */
export function acknowledger(client: RedisClient, stream: string, group: string): (id: string) => Promise<void> {
  let command: string[];
  let sent: Promise<void> | undefined;

  async function sendAfterTick(own: string[]): Promise<void> {
    await new Promise(resolve => process.nextTick(resolve));
    sent = undefined;
    // Without options, which the client is slow to merge, and which a reply that is not read does not need.
    await persist('ack', client, () => client.sendCommand(own));
  }
  return id => {
    sent ??= sendAfterTick((command = ['XACK', stream, group]));
    command.push(id);
    return sent;
  };
}
