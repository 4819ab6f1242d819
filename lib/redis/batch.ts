import { now } from '../base/host.js';
import { Periodic } from '../base/periodic.js';
import { whilst } from '../kit/feeds.js';
import type { Values } from '../kit/generate.js';
import type { Scope } from '../kit/scope.js';
import type { Claims } from './claims.js';
import type { Delivery } from './group-reader.js';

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
  /** Restarts its `claimAfter` timer, for long work. Resolves to `false` if the entry is no longer this reader's. */
  extend(): Promise<boolean>;
}

/**
 * The entries that have been fetched and not yet given to the reader. Their claims are renewed in the background, so
 * that other workers do not take them while this one is alive.
 */
export class Batch<T> {
  readonly #scope: Scope;
  readonly #claims: Claims;
  readonly #claimAfter: number;
  /** In reverse order, so that `pop` gives the next entry. */
  #waiting: Delivery<T>[] = [];
  #renewedAt = 0;

  constructor(scope: Scope, claims: Claims, claimAfter: number) {
    this.#scope = scope;
    this.#claims = claims;
    this.#claimAfter = claimAfter;
    const renew = (): unknown => (this.#waiting.length ? this.#renew() : undefined);
    const fail = (error: unknown): void => scope.fail(error);
    scope.hold(new Periodic(claimAfter / 3, renew, fail, () => true));
  }

  /** Emits the entries, renewing their claims so that each has at least nine tenths of its `claimAfter` left. */
  async *handOver(deliveries: Delivery<T>[]): Values<RedisEntry<T>> {
    const fetchedAt = now();
    this.#renewedAt = fetchedAt;
    this.#waiting = deliveries.reverse();
    const claims = this.#claims;
    const take = (): RedisEntry<T> => {
      const { id, value, deliveries } = this.#waiting.pop()!;
      return { id, value, deliveries, ack: () => claims.acknowledge(id, fetchedAt), extend: () => claims.extend(id) };
    };
    const isFresh = (): boolean => now() - this.#renewedAt < this.#claimAfter / 10;
    while (this.#waiting.length) {
      // One entry goes out after each renewal, fresh or not. Otherwise a very short `claimAfter` would renew for ever.
      let turns = 0;
      yield this.#scope.all(whilst(() => this.#waiting.length > 0 && (turns++ === 0 || isFresh()), take));
      if (this.#waiting.length) await this.#renew();
    }
  }

  /** Also drops the entries that another worker has taken, as can happen while this process is blocked. */
  async #renew(): Promise<void> {
    const waiting = this.#waiting;
    const time = now();
    const ids = waiting.map(({ id }) => id);
    const kept = new Set(await this.#claims.renew(ids, this.#scope.signal));
    if (waiting !== this.#waiting) return;
    this.#waiting = waiting.filter(({ id }) => kept.has(id));
    this.#renewedAt = time;
  }
}
