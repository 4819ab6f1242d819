import { now } from '../../base/host.js';
import { handled, isThenable } from '../../base/promises.js';
import type { Pump } from '../../bridge/pump.js';
import type { Inlet } from '../../kit/inlet.js';
import type { OpenWindows } from './open-windows.js';

/** Puts the values of an input into their windows, but only while `readUntilDue` is being waited for. */
export class WindowIntake<T, Key, Value> {
  readonly #input: Inlet<T>;
  readonly #windows: OpenWindows<T, Key, Value>;
  readonly #idle: number;
  readonly #pump: Pump<T>;
  /** What a callback has returned for the latest value, if it has to be waited for. */
  #adding: Promise<unknown> | undefined;
  /** When the reader began to wait for the value that has not come yet. */
  #silentSince: number | undefined;

  constructor(input: Inlet<T>, windows: OpenWindows<T, Key, Value>, idle: number) {
    this.#input = input;
    this.#windows = windows;
    this.#idle = idle;
    this.#pump = input.readInBackground(value => this.#add(value));
    this.#pump.pause();
  }

  /** Reads until a window is due or the input has ended. */
  async readUntilDue(): Promise<void> {
    const input = this.#input;
    const windows = this.#windows;
    while (!windows.haveDue() && !input.ended) {
      if (this.#idle < Infinity) this.#silentSince ??= now();
      this.#pump.resume();
      const deadline = this.#idleDeadline();
      const hasNews = (): boolean =>
        !!this.#adding || windows.haveDue() || input.ended || this.#idleDeadline() < deadline;
      const isInTime = await input.scope.until(hasNews, () => this.#idleDeadline());
      this.#pump.pause();
      if (this.#adding) {
        await this.#adding;
        this.#adding = undefined;
        this.#silentSince = undefined;
      } else if (!isInTime && this.#idleDeadline() - now() <= 1e-6) {
        windows.makeNextDue();
      }
    }
  }

  #add(value: T): void {
    const adding = this.#windows.add(value);
    if (isThenable(adding)) this.#adding = handled(Promise.resolve(adding));
    const mustPause = !!this.#adding || this.#windows.haveDue();
    if (mustPause) this.#pump.pause();
    if (this.#idle < Infinity) this.#silentSince = mustPause ? undefined : now();
    if (mustPause || this.#idle < Infinity) this.#input.scope.notify();
  }

  /** When the next window closes by the clock, if no value comes first. */
  #idleDeadline(): number {
    if (this.#silentSince === undefined) return Infinity;
    const windows = this.#windows;
    return this.#silentSince + Math.max(this.#idle, windows.nextEnd() + windows.lateness - windows.latestTime);
  }
}
