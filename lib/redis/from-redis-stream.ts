import { randomUUID } from 'node:crypto';
import { expectFinite, expectFunction, expectOptions, expectQuantity, expectSignal } from '../base/checks.js';
import { expectInterval, expectPeriod, type Interval, toMillis } from '../base/interval.js';
import { generate, type Values } from '../kit/generate.js';
import type { Scope } from '../kit/scope.js';
import { Stream } from '../stream/stream.js';
import type { RedisClient } from './client.js';
import type { ReleasableRedisEntry } from './entry.js';
import { GIVEN_BACK_IDLE } from './scripts.js';
import { expectName, StreamKey } from './stream-key.js';
import { Worker } from './worker.js';

/** Options of `fromRedisStream`. */
export interface FromRedisOptions {
  /** The consumer group. Each group gets every entry, from the oldest on, and its readers divide them. */
  group: string;
  /** This reader's name within the group, which no other running reader may have. Default: a random one. */
  consumer?: string | undefined;
  /** The most entries fetched at a time. Default: 16. */
  quantity?: number | undefined;
  /** How long an entry may go unacknowledged and unextended before it is delivered again. Default: one minute. */
  claimAfter?: Interval | undefined;
  /**
   * For how long after handing an entry over the reader keeps its claim up, until `ack` or `release`. Set it if entries
   * wait in an operator such as `windowBy` or `chunk`. It may be `Infinity`. Default: 0.
   */
  keepFor?: Interval | undefined;
  /** How many deliveries an entry gets before it moves to the stream `<key>:dead`. Default: 5. */
  maximumDeliveries?: number | undefined;
  /** Hears of each fault that is being waited out. If it throws, what was waiting fails with that error. */
  onOutage?: ((error: Error) => unknown) | undefined;
  /** Ends the stream normally. */
  signal?: AbortSignal | undefined;
}

/**
 * Reads a Redis stream as one member of a consumer group. Each entry is delivered at least once. Entries are fetched
 * only when the reader pulls, on a separate connection that is closed on a stop. Values are not checked against `T`.
 */
export function fromRedisStream<T = unknown>(
  client: RedisClient,
  key: string,
  options: FromRedisOptions,
): Stream<ReleasableRedisEntry<T>> {
  const name = 'fromRedisStream';
  const stream = new StreamKey(name, client, key, options?.onOutage);
  expectOptions(name, options, {
    group: expectName,
    consumer: expectName,
    quantity: expectQuantity,
    claimAfter: expectPeriod,
    keepFor: expectInterval,
    maximumDeliveries: expectQuantity,
    onOutage: expectFunction,
    signal: expectSignal,
  });
  const { group, consumer, quantity = 16, claimAfter = 60_000, keepFor = 0, maximumDeliveries = 5, signal } = options;
  expectName(name, 'group', group);
  expectFinite(name, 'quantity', quantity);
  const settings = {
    group,
    hasRandomName: consumer === undefined,
    quantity,
    claimAfter: Math.min(Math.ceil(toMillis(claimAfter)), GIVEN_BACK_IDLE),
    keepFor: toMillis(keepFor),
    maximumDeliveries,
  };

  async function* consumeGroup(scope: Scope): Values<ReleasableRedisEntry<T>> {
    const worker = new Worker<T>(scope, stream, { ...settings, consumer: consumer ?? randomUUID() });
    yield* scope.hold(worker).entries();
  }
  return new Stream({ ...generate(name, consumeGroup), signal });
}
