import { nextTurn, now } from '../base/host.js';
import { ignore } from '../base/promises.js';
import { LazySignal } from '../base/signals.js';
import { at } from '../base/timers.js';
import type { Command } from './client.js';
import { PLAIN, type StreamKey } from './stream-key.js';

/** However short `claimAfter` is, a healthy server gets this many milliseconds to answer. */
const SHORTEST_LIMIT = 1000;

/**
 * Sends the commands of `ack`, `extend` and `release` through the user's client. While the reader runs, they wait out
 * any outage. Once it is over, each has `claimAfter` left, so that a worker can shut down while Redis is away.
 */
export class Errands {
  readonly #stream: StreamKey;
  readonly #limit: number;
  /** For each command that is under way with no limit yet, the function that starts its limit. */
  readonly #unlimited = new Set<() => void>();
  #isReaderOver = false;

  constructor(stream: StreamKey, claimAfter: number) {
    this.#stream = stream;
    this.#limit = Math.max(claimAfter, SHORTEST_LIMIT);
  }

  /** `method` is the entry's method that an error names. Without `options`, the client's type mapping applies. */
  send<Reply>(method: string, command: Command, options?: object): Promise<Reply> {
    const stream = this.#stream;
    const errand = new LazySignal();
    const sendOnce = (): Promise<unknown> => {
      // The signal takes the command out of the client's queue, where it would hold up the client's `close`. It is
      // passed only when that can matter, because the client is slow to merge options.
      const mayBeGivenUp = this.#isReaderOver || stream.outages.isDisconnected;
      return stream.route.send(command, mayBeGivenUp ? { ...options, abortSignal: errand.signal } : options);
    };
    return new Promise<Reply>((resolve, reject) => {
      let cancelLimit: () => void = ignore;
      const giveUp = (): void => {
        const fault = `${method}() could not reach Redis for ${this.#limit} ms after its reader had finished`;
        reject(new Error(`fromRedisStream: ${fault}. The entry may be delivered again`));
        errand.abort();
      };
      const startLimit = (): void => {
        // The turn of the event loop lets a reply that came while this process was busy be read first.
        cancelLimit = at(now() + this.#limit, () => nextTurn(giveUp));
      };
      const finish = (): void => {
        this.#unlimited.delete(startLimit);
        cancelLimit();
      };
      if (this.#isReaderOver) startLimit();
      else this.#unlimited.add(startLimit);
      const reply = stream.outages.waitOutOnClient(sendOnce, errand) as Promise<Reply>;
      reply.then(finish, finish);
      reply.then(resolve, reject);
    });
  }

  /** The reply comes as plain strings and arrays. */
  runScript<Reply>(method: string, script: string, values: string[]): Promise<Reply> {
    return this.send(method, this.#stream.script(script, values), PLAIN);
  }

  /** Called when the reader has ended or stopped. */
  startLimits(): void {
    this.#isReaderOver = true;
    for (const startLimit of this.#unlimited) startLimit();
    this.#unlimited.clear();
  }
}
