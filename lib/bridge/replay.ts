import { Queue } from '../base/queue.js';
import type { BufferOptions, Mailbox } from '../engine/mailbox.js';
import { order } from '../engine/order.js';
import { Channel } from './channel.js';

/** The option of `manual` and `share`. */
export interface ReplayOptions {
  /** How many of the latest values a new reader gets before the live ones. Default: 0. */
  replay?: number | undefined;
}

/** The latest values of a source, for readers who come later. */
export class Replay<T> {
  readonly #quantity: number;
  #kept = new Queue<T>();

  constructor(quantity: number) {
    this.#quantity = quantity;
  }

  keep(value: T): void {
    this.#kept.push(value);
    if (this.#kept.length > this.#quantity) this.#kept.shift();
  }

  /** Puts the kept values into `mailbox`. The queue has no loop, so it is turned round once. */
  fill(mailbox: Mailbox<T>): void {
    for (let turn = this.#kept.length; turn > 0; turn--) {
      mailbox.put(this.#kept.peek(), ++order.issued);
      this.#kept.push(this.#kept.shift());
    }
  }
}

/** A channel whose new readers first get the latest values. */
export class ReplayChannel<T> extends Channel<T> {
  readonly #replay: Replay<T>;

  constructor(name: string, limits: BufferOptions, quantity: number) {
    super(name, limits);
    this.#replay = new Replay(quantity);
  }

  override deliver(value: T): void {
    this.#replay.keep(value);
    super.deliver(value);
  }

  protected override join(mailbox: Mailbox<T>): void {
    this.#replay.fill(mailbox);
    super.join(mailbox);
  }
}
