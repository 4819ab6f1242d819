import { now } from '../../base/host.js';
import type { Rate } from '../../base/rate.js';
import { onAbort } from '../../base/signals.js';
import { at } from '../../base/timers.js';

interface Timer {
  /** The global `setTimeout` when the timer was started. A different one means that the clock has been replaced. */
  readonly clock: unknown;
  cancel(): void;
}

/** Lets its callers through in order, no faster than a rate, and not during a pause. */
export class Turns {
  readonly #rate?: Rate;
  /**
   * The function that releases each waiting caller, oldest first. A set lets an aborted caller leave from the middle.
   */
  readonly #waiting = new Set<() => void>();
  #timer?: Timer;
  /** The end of the latest pause, and the global `setTimeout` of the clock that it was measured on. */
  #pause?: { until: number; clock: unknown };

  constructor(rate?: Rate) {
    this.#rate = rate;
  }

  /** Lets nobody through for this long. It never shortens an earlier pause. */
  pauseFor(millis: number): void {
    this.#pause = { until: Math.max(this.#pausedUntil, now() + millis), clock: setTimeout };
  }

  get #pausedUntil(): number {
    return this.#pause?.clock === setTimeout ? this.#pause.until : -Infinity;
  }

  /** Resolves at the caller's turn, or rejects with the signal's reason. An aborted wait does not use up a turn. */
  async wait(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    // This object can outlive a test's fake clock. A timer that was set on that clock will never fire, so it is
    // dropped.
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
      const opensAt = Math.max(this.#rate?.opensAt ?? -Infinity, this.#pausedUntil);
      if (opensAt > now()) {
        this.#timer = { clock: setTimeout, cancel: at(opensAt, () => this.#admit()) };
        return;
      }
      this.#rate?.note();
      leave();
    }
  }

  #stopTimer(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }
}
