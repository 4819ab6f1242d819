import type { Outcome } from '../base/outcome.js';
import type { Wake } from '../engine/feed.js';
import { END, isMark } from '../engine/marks.js';
import type { Reader } from '../engine/reader.js';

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
  #running = false;
  #paused = false;

  constructor(open: (wake: Wake) => Reader<T>, deliver: (value: T) => void, onEnd: (outcome: Outcome) => void) {
    this.#deliver = deliver;
    this.#onEnd = onEnd;
    const run = (): void => this.#run();
    this.reader = open(run);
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

  #run(): void {
    if (this.#running || this.outcome) return;
    this.#running = true;
    const { reader } = this;
    try {
      while (!this.#paused) {
        const value = reader.poll();
        if (isMark(value)) {
          if (value === END) this.outcome = { cause: reader.reason };
          break;
        }
        this.#deliver(value);
        if (reader.idle) break;
      }
    } catch (cause) {
      this.outcome = { failed: true, cause };
    }
    this.#running = false;
    if (this.outcome) this.#onEnd(this.outcome);
  }
}
