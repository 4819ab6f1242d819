import { now } from '../base/host.js';
import { attempt } from '../base/promises.js';
import { LEAVE, RENEW, UNBURY } from './scripts.js';
import type { StreamKey } from './stream-key.js';

/** Acknowledges and renews the entries that a worker holds. It uses the user's client, so it works after a stop. */
export class Claims {
  readonly #stream: StreamKey;
  readonly #group: string;
  readonly #consumer: string;
  #finished: string[] = [];
  #earliestFetch = Infinity;
  #acknowledged?: Promise<void>;

  constructor(stream: StreamKey, group: string, consumer: string) {
    this.#stream = stream;
    this.#group = group;
    this.#consumer = consumer;
  }

  /** All the acknowledgements of one tick are sent as one command. */
  acknowledge(id: string, fetchedAt: number): Promise<void> {
    this.#finished.push(id);
    this.#earliestFetch = Math.min(this.#earliestFetch, fetchedAt);
    this.#acknowledged ??= this.#acknowledgeAfterTick();
    return this.#acknowledged;
  }

  /** Resets the idle time of those `ids` that this worker still holds, and resolves to them. */
  renew(ids: string[], signal?: AbortSignal): Promise<string[]> {
    return this.#stream.send(this.#stream.script(RENEW, [this.#group, this.#consumer, ...ids]), signal);
  }

  async extend(id: string): Promise<boolean> {
    return (await this.renew([id])).length > 0;
  }

  /** Removes the worker's name from the group if it holds no entries. If that fails, another worker does it later. */
  leave(): void {
    attempt(() => this.#stream.route.send(this.#stream.script(LEAVE, [this.#group, this.#consumer])));
  }

  async #acknowledgeAfterTick(): Promise<void> {
    await new Promise(resolve => process.nextTick(resolve));
    const stream = this.#stream;
    const ids = this.#finished;
    const since = this.#earliestFetch;
    this.#finished = [];
    this.#earliestFetch = Infinity;
    this.#acknowledged = undefined;
    // Not `stream.send`, which passes command options: the client is slow to merge those.
    const count = await stream.withRetries(() => stream.route.send(['XACK', stream.key, this.#group].concat(ids)));
    // An entry that was no longer pending may have moved to the dead letters while this worker was processing it.
    if (Number(count) < ids.length)
      await stream.send(stream.script(UNBURY, [this.#group, String(Math.ceil(now() - since)), ...ids]));
  }
}
