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
    input.drain(value => {
      this.#value = value;
      this.latestAt = now();
      if (this.holding) return;
      this.holding = true;
      this.firstAt = this.latestAt;
      input.scope.notify();
    });
  }

  /** Waits for a value and takes it as it comes, before a later one can replace it. Gives `null` at the end. */
  next(): MaybePromise<Taken<T> | null> {
    const check = (): Taken<T> | null | false => {
      if (this.holding) return { value: this.take(), firstAt: this.firstAt, latestAt: this.latestAt };
      return this.#input.ended ? null : false;
    };
    // `false` means "keep waiting". With no deadline, `until` never gives it.
    return this.#input.scope.until(check) as MaybePromise<Taken<T> | null>;
  }

  take(): T {
    const value = this.#value as T;
    this.#value = undefined;
    this.holding = false;
    return value;
  }
}
