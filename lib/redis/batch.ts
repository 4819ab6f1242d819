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
  /** Starts its `claimAfter` again, for long work. Resolves to `false` if it is no longer this reader's. */
  extend(): Promise<boolean>;
}

/** The entries that have been fetched and not yet handed over. They are kept from other workers while this one lives. */
export class Batch<T> {
  readonly #scope: Scope;
  readonly #claims: Claims;
  readonly #claimAfter: number;
  /** The next is last. */
  #waiting: Delivery<T>[] = [];
  #renewedAt = 0;

  constructor(scope: Scope, claims: Claims, claimAfter: number) {
    this.#scope = scope;
    this.#claims = claims;
    this.#claimAfter = claimAfter;
    const renew = (): unknown => this.#waiting.length && this.#renew();
    const fail = (error: unknown): void => scope.fail(error);
    scope.hold(new Periodic(claimAfter / 3, renew, fail, () => true));
  }

  /** Each entry goes out with nine tenths of its `claimAfter` left, or more. */
  async *handOver(deliveries: Delivery<T>[]): Values<RedisEntry<T>> {
    const fetchedAt = (this.#renewedAt = now());
    this.#waiting = deliveries.reverse();
    const claims = this.#claims;
    const take = (): RedisEntry<T> => {
      const { id, value, deliveries } = this.#waiting.pop()!;
      return { id, value, deliveries, ack: () => claims.acknowledge(id, fetchedAt), extend: () => claims.extend(id) };
    };
    const isFresh = (): boolean => now() - this.#renewedAt < this.#claimAfter / 10;
    while (this.#waiting.length) {
      // The first goes out in any case, or a very short `claimAfter` would be renewed for ever.
      let turns = 0;
      yield this.#scope.all(whilst(() => this.#waiting.length > 0 && (turns++ === 0 || isFresh()), take));
      if (this.#waiting.length) await this.#renew();
    }
  }

  /** Also drops what another worker has taken, which can happen while this process is blocked. */
  async #renew(): Promise<void> {
    const [waiting, time] = [this.#waiting, now()];
    const kept = new Set(
      await this.#claims.renew(
        waiting.map(({ id }) => id),
        this.#scope.signal,
      ),
    );
    if (waiting !== this.#waiting) return;
    this.#waiting = waiting.filter(({ id }) => kept.has(id));
    this.#renewedAt = time;
  }
}
