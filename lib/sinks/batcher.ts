import { handled } from '../base/promises.js';
import type { Pump } from '../bridge/pump.js';
import type { Inlet } from '../kit/inlet.js';

/** Reading pauses once a batch has this many characters. */
const BATCH_LENGTH = 64 * 1024;

/**
 * Gathers an input's values as text while the previous batch is being written. A fast input therefore gives large
 * writes, and a value from a slow one is written without waiting for others.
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
    this.#intake = input.readInBackground(value => {
      const text = format(value, ++position);
      this.#length += text.length + 1;
      this.#batch.push(text);
      if (this.#batch.length >= quantity || this.#length >= BATCH_LENGTH) this.#intake.pause();
      if (this.#batch.length === 1) input.scope.notify();
    });
  }

  /**
   * Hands each batch to `write`, one at a time, until the input ends, `write` resolves to `false` or `isGone` returns
   * true. If the input fails, the values before the error are written, and then this rejects.
   */
  async writeAll(write: (batch: string[]) => Promise<unknown>, isGone = (): boolean => false): Promise<void> {
    const input = this.#input;
    for (;;) {
      await input.scope.until(() => this.#batch.length > 0 || input.ended || isGone());
      if (isGone()) return;
      input.scope.throwIfStopped();
      if (!this.#batch.length) {
        // The input has ended. If it failed, `wait` throws its error.
        await input.wait();
        return;
      }
      const written = handled(write(this.#batch));
      this.#batch = [];
      this.#length = 0;
      this.#intake.resume();
      if ((await written) === false) return;
    }
  }
}
