import type { Pump } from '../bridge/pump.js';
import type { Feed } from './feed.js';
import type { End, Wait } from './marks.js';
import { whenEmpty } from './outcome.js';
import type { Recipe } from './recipe.js';
import type { Scope } from './scope.js';

const BATCH_LENGTH = 64 * 1024;

/**
 * Gathers an input's values as text while the previous batch is being written. So writes are large when the input is
 * quick, and no value is ever held back to wait for others.
 */
export class Batcher<T> implements Feed<string[]> {
  readonly #intake: Pump<T>;
  #batch: string[] = [];
  #length = 0;

  /** `format` also gets the position of the value, from 1. */
  constructor(scope: Scope, input: Recipe<T>, format: (value: T, position: number) => string, quantity = Infinity) {
    let position = 0;
    this.#intake = scope.drain(input, value => {
      const text = format(value, ++position);
      this.#length += text.length + 1;
      if (this.#batch.push(text) >= quantity || this.#length >= BATCH_LENGTH) this.#intake.pause();
    });
  }

  /** All that has gathered. The input's end or error comes after it. */
  poll(): string[] | End | Wait {
    const batch = this.#batch;
    if (!batch.length) return whenEmpty(this.#intake.outcome);
    this.#batch = [];
    this.#length = 0;
    return batch;
  }

  /** Goes on gathering. Called once the write of a batch is under way, so that the two overlap. */
  refill(): void {
    this.#intake.resume();
  }
}
