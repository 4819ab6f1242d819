import { now } from '../base/host.js';
import type { Claims } from './claims.js';
import type { Claim } from './entry.js';

/** The entries that have been handed over, and whose claims are kept up for `keepFor`. */
export class KeptEntries {
  readonly #claims: Claims;
  readonly #keepFor: number;
  readonly #byId = new Map<string, { deliveries: number; until: number }>();

  constructor(claims: Claims, keepFor: number) {
    this.#claims = claims;
    this.#keepFor = keepFor;
    // Not as soon as `ack` is called. If that has to wait out an outage, the entry must not be delivered meanwhile.
    claims.onAcknowledged = ids => {
      for (const id of ids) this.#byId.delete(id);
    };
  }

  add({ id, deliveries }: Claim): void {
    this.#byId.set(id, { deliveries, until: now() + this.#keepFor });
  }

  /** Stops keeping this delivery. A later delivery of the same entry is still kept. */
  remove({ id, deliveries }: Claim): void {
    if (this.#byId.get(id)?.deliveries === deliveries) this.#byId.delete(id);
  }

  has(id: string): boolean {
    const kept = this.#byId.get(id);
    return kept !== undefined && kept.until > now();
  }

  /** Also forgets the entries whose time is up, and those that this reader no longer holds. */
  async renew(signal: AbortSignal): Promise<void> {
    this.#forgetExpired();
    const asked = new Map(this.#byId);
    for (const id of await this.#claims.renew([...asked.keys()], signal)) {
      // A lost entry may have been delivered to this reader again since.
      if (this.#byId.get(id) === asked.get(id)) this.#byId.delete(id);
    }
  }

  /** Stops keeping anything, and gives the ids of what was still kept. */
  takeAll(): string[] {
    this.#forgetExpired();
    const ids = [...this.#byId.keys()];
    this.#byId.clear();
    return ids;
  }

  #forgetExpired(): void {
    const time = now();
    for (const [id, { until }] of this.#byId) if (until <= time) this.#byId.delete(id);
  }
}
