import type { Ping } from '../core/feed.js';
import { END, isMark } from '../core/marks.js';
import { failure, type Outcome } from '../core/outcome.js';
import type { Closing } from '../core/promises.js';
import { Reader } from '../core/reader.js';
import type { Recipe } from '../core/recipe.js';

/**
 * Pull to push: reads as fast as values come, and hands each to `deliver`. It listens at once, but delivers nothing
 * before its constructor has returned.
 */
export class Pump<T> {
  /** Set when the source has ended or failed, or `deliver` has thrown. */
  outcome?: Outcome;
  readonly reader: Reader<T>;
  readonly #deliver: (value: T) => void;
  readonly #onEnd: (outcome: Outcome) => void;
  readonly #pushed: boolean;
  #running = false;
  #paused = false;

  constructor(source: Recipe<T>, deliver: (value: T) => void, onEnd: (outcome: Outcome) => void, prompt?: boolean) {
    this.#deliver = deliver;
    this.#onEnd = onEnd;
    const run = (): void => this.#run();
    this.reader = new Reader(source, run, prompt);
    this.#pushed = this.reader.pushed;
    Promise.resolve().then(run);
  }

  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    if (!this.#paused) return;
    this.#paused = false;
    this.#run();
  }

  ping(ping: Ping): boolean {
    return this.reader.ping(ping);
  }

  close(): Closing {
    return this.reader.close();
  }

  #run(): void {
    if (this.#running || this.outcome) return;
    this.#running = true;
    const outcome = this.#deliverAll();
    this.#running = false;
    if (outcome) this.#onEnd((this.outcome = outcome));
  }

  #deliverAll(): Outcome | undefined {
    try {
      while (!this.#paused) {
        const value = this.reader.poll();
        if (isMark(value)) return value === END ? { cause: this.reader.reason } : undefined;
        this.#deliver(value);
        // Cheaper than a poll that finds nothing, and a pushed source gives a wake for whatever comes next.
        if (this.#pushed && !this.reader.backlog()) break;
      }
      return undefined;
    } catch (error) {
      return failure(error);
    }
  }
}
