import type { RedisClient } from './client.js';
import { TRIM } from './scripts.js';
import { StreamKey } from './stream-key.js';

/**
 * Removes the entries before the oldest one that any consumer group has yet to read or acknowledge, and resolves to
 * how many there were. A stream with no group is left whole.
 */
export function trimRedisStream(client: RedisClient, key: string): Promise<number> {
  const stream = new StreamKey('trimRedisStream', client, key);
  return stream.send(['EVAL', TRIM, '1', stream.key]);
}
