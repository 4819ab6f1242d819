import { now } from '../../base/host.js';
import type { Rate } from '../../base/rate.js';
import { onAbort } from '../../base/signals.js';
import { at } from '../../base/timers.js';

interface Timer {
  /** The `setTimeout` that it was started with. */
  readonly clock: unknown;
  cancel(): void;
}

/** Lets its callers through in order, no faster than a rate. */
export class Turns {
  readonly #rate: Rate;
  /** Oldest first. A set, so that one that is aborted can leave from the middle. */
  readonly #waiting = new Set<() => void>();
  #timer?: Timer;

  constructor(rate: Rate) {
    this.#rate = rate;
  }

  /** Resolves when it is the caller's turn, or rejects with the signal's reason. One that is aborted uses no turn. */
  async wait(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    // This can outlive a test's fake clock, whose timers then never fire.
    if (this.#timer?.clock !== setTimeout) this.#timer = undefined;
    await new Promise<void>(resolve => {
      const leave = (): void => {
        this.#waiting.delete(leave);
        unwatch();
        if (!this.#waiting.size) this.#stopTimer();
        resolve();
      };
      const unwatch = onAbort(signal, leave);
      this.#waiting.add(leave);
      if (!this.#timer) this.#admit();
    });
    signal.throwIfAborted();
  }

  #admit(): void {
    this.#timer = undefined;
    for (const leave of this.#waiting) {
      const { opensAt } = this.#rate;
      if (opensAt !== undefined && opensAt > now()) {
        this.#timer = { clock: setTimeout, cancel: at(opensAt, () => this.#admit()) };
        return;
      }
      this.#rate.note();
      leave();
    }
  }

  #stopTimer(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }
}
