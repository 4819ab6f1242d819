import { now } from '../../base/host.js';
import type { MaybePromise } from '../../base/promises.js';
import type { Inlet } from '../../kit/inlet.js';

/** Reads an input in the background, and holds only its latest value. */
export class Latest<T> {
  holding = false;
  /** When the first of the values that have not been taken came. */
  firstAt = 0;
  /** When the held value came. */
  latestAt = 0;
  #value?: T;
  readonly #input: Inlet<T>;

  constructor(input: Inlet<T>) {
    this.#input = input;
    input.drain(value => {
      this.#value = value;
      this.latestAt = now();
      if (this.holding) return;
      this.holding = true;
      this.firstAt = this.latestAt;
      input.scope.notify();
    });
  }

  /** Waits until a value is held, and gives whether one is. Otherwise the input has ended. */
  wait(): MaybePromise<boolean | null> {
    return this.#input.scope.until(() => this.holding || (this.#input.ended && null));
  }

  /** Waits for a value and takes it as it comes, before a later one can replace it. Gives `null` at the end. */
  next(): MaybePromise<{ value: T; firstAt: number; latestAt: number } | null | false> {
    return this.#input.scope.until(() =>
      this.holding ? { value: this.take(), firstAt: this.firstAt, latestAt: this.latestAt } : this.#input.ended && null,
    );
  }

  take(): T {
    const value = this.#value as T;
    this.#value = undefined;
    this.holding = false;
    return value;
  }
}
