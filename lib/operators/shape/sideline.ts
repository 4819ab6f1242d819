import { ignore, type MaybePromise } from '../../base/promises.js';
import type { Feed, Wake } from '../../engine/feed.js';
import { type End, END, type Wait, WAIT } from '../../engine/marks.js';
import { shared } from '../../engine/shared.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { applyAll } from '../../stream/apply.js';
import { resolve } from '../../stream/resolve.js';
import { publish, type Stream } from '../../stream/stream.js';

/**
 * The side pipeline of `tapOps` and `annotateWithOp`. It is handed one value at a time, and its output goes to
 * `receive`.
 */
export class Sideline<T, R> {
  readonly #output: Inlet<R>;
  #value: T | End | Wait = WAIT;
  #wantsMore = false;
  #wake: Wake = ignore;

  constructor(scope: Scope, name: string, operators: readonly unknown[], receive: (value: R) => void) {
    const poll = (): T | End | Wait => {
      const value = this.#value;
      this.#value = WAIT;
      this.#wantsMore = value === WAIT;
      if (this.#wantsMore) scope.notify();
      return value;
    };
    const open = (wake: Wake): Feed<T> => {
      this.#wake = wake;
      return { poll };
    };
    const result = applyAll(name, shared({ open }), operators, publish) as Stream<R>;
    this.#output = new Inlet(scope, resolve(name, result, "the operator's result"), 1);
    this.#output.readInBackground(receive);
  }

  /** Waits until `input` has a value to take. Gives false if the input ends or the side pipeline fails first. */
  waitFor(input: Inlet<T>): MaybePromise<boolean> {
    const hasValue = (): boolean => !this.#output.failed && input.ready();
    return input.scope.until(hasValue, Infinity, () => this.#output.failed || input.ended);
  }

  /** Hands a value to the side pipeline, and waits until that asks for another or has ended. Rejects if it fails. */
  async offer(value: T | End): Promise<void> {
    this.#value = value;
    this.#wantsMore = false;
    this.#wake();
    await this.#output.scope.until(() => this.#wantsMore || this.#output.ended);
    // On an input that has failed, `wait` throws the error.
    if (this.#output.failed) await this.#output.wait();
  }

  /** Ends the input of the side pipeline, and waits for that pipeline to finish. */
  end(): Promise<void> {
    return this.offer(END);
  }
}
