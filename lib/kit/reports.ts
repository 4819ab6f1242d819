import { now } from '../base/host.js';
import { attempt, type Closing, ignore } from '../base/promises.js';
import { at } from '../base/timers.js';

/** Calls `report` in the background, `period` after the previous call finished, however busy or stuck the run is. */
export class Reports {
  /** The report that is under way, if it gave a promise. */
  pending: Closing;
  readonly #period: number;
  readonly #report: () => unknown;
  readonly #onError: (error: unknown) => void;
  readonly #isWeak: () => boolean;
  #cancel: () => void = ignore;
  #closed = false;

  /** No report follows one that fails. While `isWeak` holds, the timer does not keep the process alive. */
  constructor(period: number, report: () => unknown, onError: (error: unknown) => void, isWeak: () => boolean) {
    this.#period = period;
    this.#report = report;
    this.#onError = onError;
    this.#isWeak = isWeak;
    this.#schedule();
  }

  close(): void {
    this.#closed = true;
    this.#cancel();
  }

  #schedule(): void {
    const fire = (): void => {
      this.pending = attempt(this.#report);
      if (this.pending) this.pending.then(() => this.#schedule(), this.#onError);
      else this.#schedule();
    };
    this.pending = undefined;
    if (!this.#closed) this.#cancel = at(now() + this.#period, fire, this.#isWeak());
  }
}
