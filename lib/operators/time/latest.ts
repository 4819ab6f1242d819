import { now } from '../../base/host.js';
import type { MaybePromise } from '../../base/promises.js';
import type { Inlet } from '../../kit/inlet.js';

/** A value that was taken from a `Latest`, with the times that it had then. */
interface Taken<T> {
  value: T;
  firstAt: number;
  latestAt: number;
}

/** Reads an input in the background, and holds only its latest value. */
export class Latest<T> {
  holding = false;
  /** When the first value since the last `take` came. */
  firstAt = 0;
  /** When the held value came. */
  latestAt = 0;
  #value?: T;
  readonly #input: Inlet<T>;

  constructor(input: Inlet<T>) {
    this.#input = input;
    input.readInBackground(value => {
      this.#value = value;
      this.latestAt = now();
      if (this.holding) return;
      this.holding = true;
      this.firstAt = this.latestAt;
      input.scope.notify();
    });
  }

  /** Waits until a value is held. Gives false if the input ends first. */
  wait(): MaybePromise<boolean> {
    return this.#input.scope.until(
      () => this.holding,
      Infinity,
      () => this.#input.ended,
    );
  }

  /** Waits for a value and takes it at once, before a later one can replace it. Gives false if the input ends first. */
  next(): MaybePromise<Taken<T> | false> {
    const takeIfHeld = (): Taken<T> | false =>
      this.holding ? { value: this.take(), firstAt: this.firstAt, latestAt: this.latestAt } : false;
    return this.#input.scope.until(takeIfHeld, Infinity, () => this.#input.ended);
  }

  take(): T {
    const value = this.#value as T;
    this.#value = undefined;
    this.holding = false;
    return value;
  }
}
