import { now } from './host.js';
import { attempt, type Closing, ignore } from './promises.js';
import { at } from './timers.js';

/** Calls `action` in the background, `period` after the previous call finished, until it is closed. */
export class Periodic {
  /** The call that is under way, if it gave a promise. */
  pending: Closing;
  readonly #period: number;
  readonly #action: () => unknown;
  readonly #onError: (error: unknown) => void;
  readonly #isWeak: () => boolean;
  #cancel: () => void = ignore;
  #closed = false;

  /** No call follows one that fails. While `isWeak` holds, the timer does not keep the process alive. */
  constructor(period: number, action: () => unknown, onError: (error: unknown) => void, isWeak: () => boolean) {
    this.#period = period;
    this.#action = action;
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
      this.pending = attempt(this.#action);
      if (this.pending) this.pending.then(() => this.#schedule(), this.#onError);
      else this.#schedule();
    };
    this.pending = undefined;
    if (!this.#closed) this.#cancel = at(now() + this.#period, fire, this.#isWeak());
  }
}
