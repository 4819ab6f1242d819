import { handled } from '../base/promises.js';
import type { Pump } from '../bridge/pump.js';
import type { Inlet } from '../kit/inlet.js';

const BATCH_LENGTH = 64 * 1024;

/**
 * Gathers an input's values as text while the previous batch is being written. So writes are large when the input is
 * quick, and no value is ever held back to wait for others.
 */
export class Batcher<T> {
  readonly #input: Inlet<T>;
  readonly #intake: Pump<T>;
  #batch: string[] = [];
  #length = 0;

  /** `format` also gets the position of the value, from 1. */
  constructor(input: Inlet<T>, format: (value: T, position: number) => string, quantity = Infinity) {
    let position = 0;
    this.#input = input;
    this.#intake = input.drain(value => {
      const text = format(value, ++position);
      this.#length += text.length + 1;
      if (this.#batch.push(text) >= quantity || this.#length >= BATCH_LENGTH) this.#intake.pause();
      if (this.#batch.length === 1) input.scope.notify();
    });
  }

  /**
   * Hands each batch to `write`, one at a time, until the input ends, `write` gives `false` or the output `isGone`.
   * Rejects with the input's error, after the values before it.
   */
  async writeAll(write: (batch: string[]) => Promise<unknown>, isGone = (): boolean => false): Promise<void> {
    const input = this.#input;
    while ((await input.scope.until(() => this.#batch.length > 0 || input.ended || isGone())) && !isGone()) {
      input.scope.throwIfStopped();
      if (!this.#batch.length) return void (await input.wait());
      const written = handled(write(this.#batch));
      [this.#batch, this.#length] = [[], 0];
      this.#intake.resume();
      if ((await written) === false) return;
    }
  }
}
