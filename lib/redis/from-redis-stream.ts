import { randomUUID } from 'node:crypto';
import { expectFinite, expectOptions, expectQuantity, expectSignal } from '../base/checks.js';
import { expectPeriod, type Interval, toMillis } from '../base/interval.js';
import { now } from '../base/timers.js';
import { ArrayFeed, type Feed } from '../engine/feed.js';
import { generate, type Values } from '../kit/generate.js';
import type { Scope } from '../kit/scope.js';
import { Stream } from '../stream/stream.js';
import { acknowledger } from './acknowledger.js';
import { expectName, keyOn, type RedisClient } from './client.js';
import { GroupConnection } from './group-connection.js';
import { BURY, CLAIM, limitArgument } from './scripts.js';

/** Options of `fromRedisStream`. */
export interface FromRedisOptions {
  /** The consumer group. Each group gets every entry, and its readers divide them. A new group starts at the oldest. */
  group: string;
  /** This reader's name within the group. Default: a random one. */
  consumer?: string;
  /** The most entries fetched at a time. Default: 16. */
  quantity?: number;
  /** How long after it was fetched an unacknowledged entry is delivered again. Default: one minute. */
  claimAfter?: Interval;
  /** How many deliveries an entry gets before it moves to the stream `<key>:dead`. Default: 5. */
  maximumDeliveries?: number;
  /** Ends the stream normally. */
  signal?: AbortSignal;
}

/** One delivery of an entry. */
export interface RedisEntry<T> {
  /** Its id in the stream, the same for each delivery. */
  id: string;
  /** Its parsed value. */
  value: T;
  /** 1 the first time. */
  deliveries: number;
  /** Marks it as finished. Until then it can be delivered again. */
  ack(): Promise<void>;
}

type RawEntry = [id: string, fields: string[], deliveries?: number];

/** RESP2 gives pairs of key and entries, and RESP3 gives a map. */
type ReadReply = [string, RawEntry[]][] | Record<string, RawEntry[]> | null;

const entriesOf = (reply: ReadReply): RawEntry[] =>
  Array.isArray(reply) ? reply[0][1] : reply ? Object.values(reply)[0] : [];

function parse<T>(fields: string[]): T {
  for (let at = 0; at < fields.length; at += 2) if (fields[at] === 'value') return JSON.parse(fields[at + 1]);
  throw new Error('it has no value field');
}

/**
 * The entries of a Redis stream, as one reader of a consumer group, each at least once. It fetches only when its reader
 * pulls, on a connection of its own that a stop closes. `T` is not checked.
 */
export function fromRedisStream<T = unknown>(
  client: RedisClient,
  key: string,
  options: FromRedisOptions,
): Stream<RedisEntry<T>> {
  const name = 'fromRedisStream';
  const stream = keyOn(name, client, key);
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
  const script = (source: string, ...values: string[]): string[] => [
    'EVAL',
    source,
    '2',
    stream,
    `${stream}:dead`,
    group,
    ...values,
  ];
  const claim = script(CLAIM, consumer, String(idle), limitArgument(maximumDeliveries));
  const read = ['XREADGROUP', 'GROUP', group, consumer, 'COUNT', String(quantity)];
  const acknowledge = acknowledger(client, stream, group);

  async function* consumeGroup(scope: Scope): Values<RedisEntry<T>> {
    const connection = scope.hold(new GroupConnection(client, stream, group));
    async function usable(raw: RawEntry[]): Promise<Feed<RedisEntry<T>>> {
      const entries: RedisEntry<T>[] = [];
      for (const { 0: id, 1: fields, 2: deliveries = 1 } of raw) {
        try {
          entries.push({ id, value: parse<T>(fields), deliveries, ack: () => acknowledge(id) });
        } catch (error) {
          await connection.send(script(BURY, id, `not valid JSON: ${(error as Error).message}`));
        }
      }
      return new ArrayFeed(entries);
    }

    for (let claimAt = now(); ;) {
      // Claimed one at a time, so that an entry which kills its worker does not use up the deliveries of its neighbours.
      for (let turn = 0; turn < quantity && now() >= claimAt; turn++) {
        const claimed = await connection.send<RawEntry[] | null>(claim);
        if (claimed) yield scope.all(await usable(claimed));
        else claimAt = now() + Math.min(idle / 2, 5000);
      }
      const wait = Math.ceil(claimAt - now());
      const block = wait > 0 ? ['BLOCK', String(wait)] : [];
      yield scope.all(await usable(entriesOf(await connection.send([...read, ...block, 'STREAMS', stream, '>']))));
    }
  }
  return new Stream({ ...generate(name, consumeGroup), signal });
}
