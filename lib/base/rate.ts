import { type Check, expectOptions, expectQuantity } from './checks.js';
import { now } from './host.js';
import { expectInterval, type Interval, toMillis } from './interval.js';
import { Queue } from './queue.js';

/** A limit on how often something happens. */
export interface RateLimitOptions {
  /** The most values in any span of `elapsed`. */
  quantity: number;
  /** The length of that span. */
  elapsed: Interval;
}

export const expectRate: Check = (name, parameter, value) => {
  const options = value as RateLimitOptions;
  expectOptions(name, options, { quantity: expectQuantity, elapsed: expectInterval }, parameter);
  expectQuantity(name, 'quantity', options.quantity);
  expectInterval(name, 'elapsed', options.elapsed);
};

/** Says when the next event is allowed. The limit holds for every span of time, not only for fixed windows. */
export class Rate {
  readonly #quantity: number;
  readonly #span: number;
  /** When each of the events in the current span stops counting. */
  #expiries = new Queue<number>();
  #notedAt = -Infinity;

  constructor({ quantity, elapsed }: RateLimitOptions) {
    this.#quantity = quantity;
    this.#span = toMillis(elapsed);
  }

  /** When the next event is allowed, or `undefined` if the limit has not been reached. */
  get opensAt(): number | undefined {
    // Time only goes back when a test installs a new fake clock, and what was counted on the old one means nothing.
    if (now() < this.#notedAt) this.#expiries = new Queue();
    return this.#expiries.length >= this.#quantity ? this.#expiries.peek() : undefined;
  }

  /** Counts an event now. */
  note(): void {
    const expiries = this.#expiries;
    const time = now();
    while (expiries.length >= this.#quantity || (expiries.length && expiries.peek() <= time)) expiries.shift();
    expiries.push(time + this.#span);
    this.#notedAt = time;
  }
}
