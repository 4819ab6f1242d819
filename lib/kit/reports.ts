import { now } from '../base/host.js';
import { attempt, type Closing, ignore } from '../base/promises.js';
import { at } from '../base/timers.js';
import type { Scope } from './scope.js';

/** Calls `report` in the background, `period` after the previous call finished, however busy or stuck the run is. */
export class Reports {
  readonly #scope: Scope;
  readonly #period: number;
  readonly #report: () => unknown;
  readonly #isWeak?: () => boolean;
  #cancel: () => void = ignore;
  #reporting: Closing;
  #closed = false;

  /** While `isWeak` holds, the timer does not keep the process alive. */
  constructor(scope: Scope, period: number, report: () => unknown, isWeak?: () => boolean) {
    this.#scope = scope;
    this.#period = period;
    this.#report = report;
    this.#isWeak = isWeak;
    scope.hold(this);
    this.#schedule();
  }

  close(): void {
    this.#closed = true;
    this.#cancel();
  }

  /** Waits for a report that is under way, and then makes the last one. */
  async finish(report = this.#report): Promise<void> {
    this.close();
    await this.#reporting;
    this.#scope.throwIfStopped();
    await report();
  }

  #schedule(): void {
    const fire = (): void => {
      this.#reporting = attempt(this.#report);
      if (!this.#reporting) return this.#schedule();
      this.#reporting.then(
        () => this.#schedule(),
        error => this.#scope.fail(error),
      );
    };
    if (!this.#closed) this.#cancel = at(now() + this.#period, fire, this.#isWeak?.());
  }
}
