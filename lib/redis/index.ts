export type { RedisClient } from './client.js';
export type { RedisEntry, ReleasableRedisEntry } from './entry.js';
export { type FromRedisOptions, fromRedisStream } from './from-redis-stream.js';
export { type ToRedisOptions, toRedisStream } from './to-redis-stream.js';
export { trimRedisStream } from './trim-redis-stream.js';
