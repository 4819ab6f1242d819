import type { Pump } from '../bridge/pump.js';
import { type End, NONE, type None, type Wait } from './marks.js';
import { whenEmpty } from './outcome.js';
import type { Recipe } from './recipe.js';
import type { Scope } from './scope.js';
import { now } from './timers.js';

/** Reads an input in the background, and holds only its latest value. */
export class Latest<T> {
  /** When the first of the values that have not been taken came. */
  firstAt = 0;
  /** When the held value came. */
  latestAt = 0;
  #value: T | None = NONE;
  readonly #intake: Pump<T>;

  constructor(scope: Scope, input: Recipe<T>) {
    this.#intake = scope.drain(input, value => {
      this.latestAt = now();
      if (!this.holding) this.firstAt = this.latestAt;
      this.#value = value;
    });
  }

  get holding(): boolean {
    return this.#value !== NONE;
  }

  get ended(): boolean {
    return !!this.#intake.outcome;
  }

  /** Takes the held value. The input's end or error comes after it. */
  poll(): T | End | Wait {
    const value = this.#value;
    this.#value = NONE;
    return value === NONE ? whenEmpty(this.#intake.outcome) : value;
  }
}
