import { BufferOverflowError } from './errors.js';
import type { Feed, Wake } from './feed.js';
import type { End, Wait } from './marks.js';
import { DONE, failure, type Outcome, whenEmpty } from './outcome.js';
import type { Closing } from './promises.js';
import { Queue } from './queue.js';

/** How much a pushed source queues for a reader that is behind. */
export interface BufferOptions {
  /** The most values queued for one reader. Default: 1,000,000. */
  buffer?: number;
  /**
   * What happens to a value that finds the queue full. With `'error'`, the default, that reader gets what is queued and
   * then a `BufferOverflowError`.
   */
  overflow?: 'error' | 'drop-oldest' | 'drop-newest';
}

/** The values that are waiting for one reader, and then how the source ended. */
export class Mailbox<T> implements Feed<T> {
  readonly queue = new Queue<T>();
  outcome?: Outcome;
  wake?: Wake;
  seal?: () => boolean;
  closing: Closing;
  left = false;
  readonly pushed = true;
  /** Told when the oldest value has gone, or with `true` when all have. */
  onRemove?: (all?: boolean) => void;
  readonly #buffer: number;
  readonly #overflow: BufferOptions['overflow'];
  readonly #detach: () => Closing;

  /** `detach` takes the mailbox off its source, once. */
  constructor({ buffer = 1e6, overflow }: BufferOptions, detach: () => Closing) {
    this.#buffer = buffer;
    this.#overflow = overflow;
    this.#detach = detach;
  }

  put(value: T): void {
    if (this.outcome) return;
    if (this.queue.length >= this.#buffer) {
      if (this.#overflow === 'drop-newest') return;
      if (this.#overflow !== 'drop-oldest') {
        const message = `A reader is over ${this.#buffer} values behind: see the buffer and overflow options`;
        return this.end(failure(new BufferOverflowError(message)));
      }
      this.poll();
    }
    this.queue.push(value);
  }

  end(outcome: Outcome): void {
    if (this.outcome) return;
    this.outcome = outcome;
    this.closing = this.#detach();
    this.wake?.();
  }

  poll(): T | End | Wait {
    if (this.queue.length) {
      this.onRemove?.();
      return this.queue.shift();
    }
    return whenEmpty(this.outcome);
  }

  backlog(): number {
    return this.queue.length + (this.outcome ? 1 : 0);
  }

  close(): Closing {
    this.wake = undefined;
    this.end(DONE);
    this.onRemove?.(true);
    return this.closing;
  }
}
