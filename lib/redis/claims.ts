import { now } from '../base/host.js';
import { attempt } from '../base/promises.js';
import { LEAVE, RENEW, UNBURY } from './scripts.js';
import type { StreamKey } from './stream-key.js';

/** What a worker says about the entries that it holds. It goes through the user's client, so it outlives a stop. */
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

  /** Those of one tick share one command. */
  acknowledge(id: string, fetchedAt: number): Promise<void> {
    this.#finished.push(id);
    this.#earliestFetch = Math.min(this.#earliestFetch, fetchedAt);
    return (this.#acknowledged ??= this.#acknowledgeAfterTick());
  }

  /** Starts the idle time again for those of `ids` that are still this worker's, and gives them. */
  renew(ids: string[], signal?: AbortSignal): Promise<string[]> {
    return this.#stream.send(this.#stream.script(RENEW, [this.#group, this.#consumer, ...ids]), signal);
  }

  async extend(id: string): Promise<boolean> {
    return (await this.renew([id])).length > 0;
  }

  /** Takes the worker's name out of the group if it holds nothing. One that this misses is swept up by the others. */
  leave(): void {
    attempt(() => this.#stream.route.send(this.#stream.script(LEAVE, [this.#group, this.#consumer])));
  }

  async #acknowledgeAfterTick(): Promise<void> {
    await new Promise(resolve => process.nextTick(resolve));
    const [stream, ids, since] = [this.#stream, this.#finished, this.#earliestFetch];
    [this.#finished, this.#earliestFetch, this.#acknowledged] = [[], Infinity, undefined];
    // Without options, which the client is slow to merge.
    const count = await stream.persist(() => stream.route.send(['XACK', stream.key, this.#group].concat(ids)));
    // One that was pending no more may have been given up on while this worker was still at it.
    if (Number(count) < ids.length)
      await stream.send(stream.script(UNBURY, [this.#group, String(Math.ceil(now() - since)), ...ids]));
  }
}
