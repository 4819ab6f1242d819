import type { Outcome } from '../base/outcome.js';
import type { Wake } from '../engine/feed.js';
import { END, isMark } from '../engine/marks.js';
import type { Run } from '../engine/run.js';

/**
 * Pull to push: reads as fast as values come, and hands each to `deliver`. It listens at once, but delivers nothing
 * before its constructor has returned.
 */
export class Pump<T> {
  /** Set when the source has ended or failed, or `deliver` has thrown. */
  outcome?: Outcome;
  readonly run: Run<T>;
  readonly #deliver: (value: T) => void;
  readonly #onEnd: (outcome: Outcome) => void;
  #delivering = false;
  #paused = false;

  constructor(open: (wake: Wake) => Run<T>, deliver: (value: T) => void, onEnd: (outcome: Outcome) => void) {
    this.#deliver = deliver;
    this.#onEnd = onEnd;
    const deliverAll = (): void => this.#deliverAll();
    this.run = open(deliverAll);
    Promise.resolve().then(deliverAll);
  }

  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    if (!this.#paused) return;
    this.#paused = false;
    this.#deliverAll();
  }

  #deliverAll(): void {
    if (this.#delivering || this.outcome) return;
    this.#delivering = true;
    const { run } = this;
    try {
      while (!this.#paused) {
        const value = run.poll();
        if (isMark(value)) {
          if (value === END) this.outcome = { cause: run.reason };
          break;
        }
        this.#deliver(value);
        if (run.idle) break;
      }
    } catch (cause) {
      this.outcome = { failed: true, cause };
    }
    this.#delivering = false;
    if (this.outcome) this.#onEnd(this.outcome);
  }
}
