import { ignore, type MaybePromise } from '../../base/promises.js';
import type { Feed, Wake } from '../../engine/feed.js';
import { type End, END, type Wait, WAIT } from '../../engine/marks.js';
import { shared } from '../../engine/shared.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { applyAll } from '../../stream/apply.js';
import { resolve } from '../../stream/resolve.js';
import { publish, type Stream } from '../../stream/stream.js';

/** A pipeline beside the main one, which is handed one value at a time. */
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
    this.#output.drain(receive);
  }

  /** Waits for a value of `input` as its own `wait` does, unless the side fails first. */
  waitFor(input: Inlet<T>): MaybePromise<boolean | null> {
    return input.scope.until(() => (this.#output.failed ? null : input.ready() || (input.ended && null)));
  }

  /** Hands a value over, and waits until the side asks for another or has ended. Rejects with the side's error. */
  async offer(value: T | End): Promise<void> {
    this.#value = value;
    this.#wantsMore = false;
    this.#wake();
    await this.#output.scope.until(() => this.#wantsMore || this.#output.ended);
    if (this.#output.failed) await this.#output.wait();
  }

  /** Ends the side's input, and waits for it to finish. */
  end(): Promise<void> {
    return this.offer(END);
  }
}
