import { now } from '../base/host.js';
import { whilst } from '../kit/feeds.js';
import type { Values } from '../kit/generate.js';
import type { Scope } from '../kit/scope.js';
import type { Claims } from './claims.js';
import type { Delivery, ReleasableRedisEntry } from './entry.js';
import type { KeptEntries } from './kept-entries.js';

/** The entries that have been fetched and not yet handed over to the reader. */
export class Batch<T> {
  readonly #scope: Scope;
  readonly #claims: Claims;
  readonly #claimAfter: number;
  readonly #kept?: KeptEntries;
  /** In reverse order, so that `pop` gives the next entry. */
  #waiting: Delivery<T>[] = [];
  #renewedAt = 0;

  /** Each entry that is handed over is added to `kept`, if that is given. */
  constructor(scope: Scope, claims: Claims, claimAfter: number, kept?: KeptEntries) {
    this.#scope = scope;
    this.#claims = claims;
    this.#claimAfter = claimAfter;
    this.#kept = kept;
  }

  /** Takes the entries of a fetch. The batch must be empty. */
  fill(deliveries: Delivery<T>[]): void {
    this.#renewedAt = now();
    this.#waiting = deliveries.reverse();
  }

  /** Emits the entries, renewing their claims so that each has at least nine tenths of its `claimAfter` left. */
  async *handOver(): Values<ReleasableRedisEntry<T>> {
    const fetchedAt = this.#renewedAt;
    const claims = this.#claims;
    const kept = this.#kept;
    const take = (): ReleasableRedisEntry<T> => {
      const delivery = this.#waiting.pop()!;
      const { id, value, deliveries } = delivery;
      kept?.add(delivery);
      return {
        id,
        value,
        deliveries,
        ack: () => claims.acknowledge(id, fetchedAt),
        extend: () => claims.extend(id),
        release: () => {
          kept?.remove({ id, deliveries });
          return claims.release({ id, deliveries });
        },
      };
    };
    const isFresh = (): boolean => now() - this.#renewedAt < this.#claimAfter / 10;
    while (this.#waiting.length) {
      // One entry goes out after each renewal, fresh or not. Otherwise a very short `claimAfter` would renew for ever.
      let turns = 0;
      yield this.#scope.all(whilst(() => this.#waiting.length > 0 && (turns++ === 0 || isFresh()), take));
      if (this.#waiting.length) await this.renew();
    }
  }

  /** Also drops the entries that another worker has taken, as can happen while this process is blocked. */
  async renew(): Promise<void> {
    const waiting = this.#waiting;
    if (!waiting.length) return;
    const time = now();
    const ids = waiting.map(({ id }) => id);
    const lost = new Set(await this.#claims.renew(ids, this.#scope.signal));
    if (waiting !== this.#waiting) return;
    this.#waiting = waiting.filter(({ id }) => !lost.has(id));
    this.#renewedAt = time;
  }

  /** Empties the batch, and gives what was in it. */
  takeAll(): Delivery<T>[] {
    return this.#waiting.splice(0);
  }
}
