import { BufferOverflowError } from '../base/errors.js';
import { DONE, failure, type Outcome } from '../base/outcome.js';
import type { Closing } from '../base/promises.js';
import { Queue } from '../base/queue.js';
import type { Feed, Wake } from './feed.js';
import { type End, type Wait, whenEmpty } from './marks.js';
import { order } from './order.js';
import type { Ping } from './ping.js';

/** How much a pushed source queues for a reader that is behind. */
export interface BufferOptions {
  /** The most values queued for one reader. Default: 1,000,000. */
  buffer?: number | undefined;
  /**
   * What happens to a value that finds the queue full. With `'error'`, the default, that reader gets what is queued and
   * then a `BufferOverflowError`.
   */
  overflow?: 'error' | 'drop-oldest' | 'drop-newest' | undefined;
}

/** The values that are waiting for one reader, and then how the source ended. */
export class Mailbox<T> implements Feed<T> {
  size = 0;
  outcome?: Outcome;
  /** Unset while the mailbox has no reader. The source that owns the mailbox sets this and the next two. */
  wake?: Wake;
  seal?: () => boolean;
  ping?: (ping: Ping) => boolean;
  closing: Closing;

  readonly pushed = true;
  /** Told how many values a poll has taken, which is 0 or 1, or `Infinity` when the reader leaves. */
  onTake?: (quantity: number) => void;
  // The oldest value is kept outside the queue. Most readers take it before another comes, and then no queue is made.
  #first?: T;
  #stamp = 0;
  #endStamp = 0;
  /** The later values, each followed by its stamp. */
  #rest?: Queue<T | number>;
  readonly #name: string;
  readonly #buffer: number;
  readonly #overflow: BufferOptions['overflow'];
  readonly #detach: (earlier: Closing) => Closing;

  /** `detach` takes the mailbox off its source, once. */
  constructor(name: string, { buffer = 1e6, overflow }: BufferOptions, detach: (earlier: Closing) => Closing) {
    this.#name = name;
    this.#buffer = buffer;
    this.#overflow = overflow;
    this.#detach = detach;
  }

  put(value: T, stamp: number): void {
    if (this.outcome || (this.size >= this.#buffer && !this.#makeRoom())) return;
    if (this.size++) {
      this.#rest ??= new Queue();
      this.#rest.push(value);
      this.#rest.push(stamp);
    } else {
      this.#first = value;
      this.#stamp = stamp;
    }
  }

  end(outcome: Outcome, earlier?: Closing): void {
    if (this.outcome) return;
    this.outcome = outcome;
    this.#endStamp = ++order.issued;
    this.closing = this.#detach(earlier);
    this.wake?.();
  }

  poll(): T | End | Wait {
    if (!this.size) {
      this.onTake?.(0);
      order.taken = this.#endStamp;
      return whenEmpty(this.outcome);
    }
    const value = this.#first as T;
    order.taken = this.#stamp;
    this.#first = undefined;
    if (--this.size) {
      this.#first = this.#rest!.shift() as T;
      this.#stamp = this.#rest!.shift() as number;
    }
    this.onTake?.(1);
    return value;
  }

  close(earlier?: Closing): Closing {
    this.wake = undefined;
    this.end(DONE, earlier);
    this.onTake?.(Infinity);
    return this.closing;
  }

  /** Does what `overflow` says for a full queue, and returns whether the new value fits now. */
  #makeRoom(): boolean {
    if (this.#overflow === 'drop-oldest') this.poll();
    else if (this.#overflow !== 'drop-newest') {
      const remedy = 'Read sooner, raise the buffer option or, on a pushed source, set the overflow option';
      const message = `${this.#name}: a reader is over ${this.#buffer} values behind. ${remedy}`;
      this.end(failure(new BufferOverflowError(message)));
    }
    return this.size < this.#buffer;
  }
}
