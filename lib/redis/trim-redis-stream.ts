import { keyOn, persist, type RedisClient, send } from './client.js';
import { TRIM } from './scripts.js';

/**
 * Removes the entries before the oldest one that any consumer group has yet to read or acknowledge, and resolves to
 * how many there were. A stream with no group is left whole.
 */
export function trimRedisStream(client: RedisClient, key: string): Promise<number> {
  const stream = keyOn('trimRedisStream', client, key);
  return persist('trimRedisStream', client, () => send<number>(client, ['EVAL', TRIM, '1', stream]));
}
