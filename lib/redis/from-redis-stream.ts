import { randomUUID } from 'node:crypto';
import { expectFinite, expectOptions, expectQuantity, expectSignal } from '../base/checks.js';
import { now } from '../base/host.js';
import { expectPeriod, type Interval, toMillis } from '../base/interval.js';
import { generate, type Values } from '../kit/generate.js';
import type { Scope } from '../kit/scope.js';
import { Stream } from '../stream/stream.js';
import { Batch, type RedisEntry } from './batch.js';
import { Claims } from './claims.js';
import type { RedisClient } from './client.js';
import { GroupConnection } from './group-connection.js';
import { GroupReader } from './group-reader.js';
import { expectName, StreamKey } from './stream-key.js';

/** Options of `fromRedisStream`. */
export interface FromRedisOptions {
  /** The consumer group. Each group gets every entry, from the oldest on, and its readers divide them. */
  group: string;
  /** This reader's name within the group. Default: a random one. */
  consumer?: string;
  /** The most entries fetched at a time. Default: 16. */
  quantity?: number;
  /** How long an entry may go unacknowledged and unextended before it is delivered again. Default: one minute. */
  claimAfter?: Interval;
  /** How many deliveries an entry gets before it moves to the stream `<key>:dead`. Default: 5. */
  maximumDeliveries?: number;
  /** Ends the stream normally. */
  signal?: AbortSignal;
}

/**
 * Reads a Redis stream as one member of a consumer group. Each entry is delivered at least once. Entries are fetched
 * only when the reader pulls, on a separate connection that is closed on a stop. Values are not checked against `T`.
 */
export function fromRedisStream<T = unknown>(
  client: RedisClient,
  key: string,
  options: FromRedisOptions,
): Stream<RedisEntry<T>> {
  const name = 'fromRedisStream';
  const stream = new StreamKey(name, client, key);
  expectOptions(name, options, {
    group: expectName,
    consumer: expectName,
    quantity: expectQuantity,
    claimAfter: expectPeriod,
    maximumDeliveries: expectQuantity,
    signal: expectSignal,
  });
  const { group, consumer = randomUUID(), quantity = 16, claimAfter = 60_000, maximumDeliveries = 5, signal } = options;
  expectName(name, 'group', group);
  expectFinite(name, 'quantity', quantity);
  const idle = Math.min(Math.ceil(toMillis(claimAfter)), Number.MAX_SAFE_INTEGER);
  const claims = new Claims(stream, group, consumer);
  const isUnnamed = options.consumer === undefined;

  async function* consumeGroup(scope: Scope): Values<RedisEntry<T>> {
    const reader = new GroupReader<T>(stream, scope.hold(new GroupConnection(stream, group)), group, consumer);
    const batch = new Batch<T>(scope, claims, idle);
    if (isUnnamed) scope.hold({ close: () => claims.leave() });
    for (let claimAt = now(); ;) {
      // Entries that have been idle for `claimAfter` are claimed one at a time. An entry that kills its worker then
      // does not use up the deliveries of the entries next to it.
      for (let turn = 0; turn < quantity && now() >= claimAt; turn++) {
        const claimed = await reader.claim(idle, maximumDeliveries);
        if (claimed) yield* batch.handOver(claimed);
        else claimAt = now() + Math.min(idle / 2, 5000);
      }
      yield* batch.handOver(await reader.read(quantity, claimAt - now()));
    }
  }
  return new Stream({ ...generate(name, consumeGroup), signal });
}
