import { BufferOverflowError } from '../../base/errors.js';
import { nextTurn } from '../../base/host.js';
import { DONE, type Outcome } from '../../base/outcome.js';
import type { Wake } from '../../engine/feed.js';
import { Mailbox } from '../../engine/mailbox.js';
import { order } from '../../engine/order.js';
import type { Recipe } from '../../engine/recipe.js';

const NO_LIMIT = { buffer: Infinity };
const stayAttached = (): undefined => undefined;

/** One function serves every mailbox, which saves a closure for each key. */
function endAfterQueue(this: Mailbox<unknown>): boolean {
  this.end(DONE);
  return true;
}

/** How many values are kept for an operator that seems to have finished with its source. */
const MOST_KEPT = 1000;

/**
 * The values of one key, as a pushed source. Each reader gets every value from when it starts. While there is no
 * reader, as before an operator's first read, values are kept for the next one.
 */
export abstract class KeyInput<T> {
  protected readonly recipe: Recipe<T> = { open: wake => this.#open(wake) };
  #first: Mailbox<T> | undefined;
  /** The mailboxes of any further readers. Few operators read their source twice at once. */
  #others: Mailbox<T>[] | undefined;
  #kept: T[] | undefined;
  /**
   * Kept values count towards the buffer. But an operator whose reader has left, and that has not started another by
   * the next turn of the event loop, most likely never will. Its input is then abandoned, and holds the source back no
   * more.
   */
  #state: 'wanted' | 'between readers' | 'abandoned' = 'wanted';
  #hasLostValues = false;
  #outcome: Outcome | undefined;

  /** Called when the number of values that wait for a reader has changed, and with 0 when a reader has found none. */
  protected abstract onQueued(change: number): void;

  /** Called if a reader comes for values that were not kept. */
  protected abstract onError(error: Error): void;

  #open(wake: Wake): Mailbox<T> {
    const mailbox = new Mailbox<T>('perKey', NO_LIMIT, stayAttached);
    mailbox.onTake = quantity => (quantity < Infinity ? this.onQueued(-quantity) : this.#onLeave(mailbox));
    mailbox.seal = endAfterQueue;
    if (this.#first) this.#others = [...(this.#others ?? []), mailbox];
    else this.#first = mailbox;
    if (this.#state === 'abandoned' && this.#kept) this.onQueued(this.#kept.length);
    this.#state = 'wanted';
    // Kept values wait for a microtask, so that all the readers who start in this tick get them.
    if (this.#kept) Promise.resolve().then(() => this.#deliverKept());
    else if (this.#outcome) mailbox.end(this.#outcome);
    mailbox.wake = wake;
    return mailbox;
  }

  protected put(value: T): void {
    const first = this.#first;
    if (!first || this.#kept) return this.#keep(value);
    const others = this.#others;
    const stamp = ++order.issued;
    this.#putInto(first, value, stamp);
    if (others) for (const mailbox of others) this.#putInto(mailbox, value, stamp);
    first.wake?.();
    if (others) for (const mailbox of others) mailbox.wake?.();
  }

  protected endInput(outcome: Outcome): void {
    this.#outcome ??= outcome;
    if (!this.#kept) for (const mailbox of this.#all()) mailbox.end(this.#outcome);
  }

  /** Drops the values that no reader will take. */
  protected discardInput(): void {
    for (const mailbox of this.#all()) while (mailbox.size) mailbox.poll();
    this.#takeKept();
  }

  #deliverKept(): void {
    if (!this.#first || !this.#kept) return;
    // This is no error of the input, which an operator that retries would swallow.
    if (this.#hasLostValues) return this.onError(overflow());
    const readers = this.#all();
    for (const value of this.#takeKept()) {
      const stamp = ++order.issued;
      for (const mailbox of readers) this.#putInto(mailbox, value, stamp);
    }
    for (const mailbox of readers) {
      if (this.#outcome) mailbox.end(this.#outcome);
      mailbox.wake?.();
    }
  }

  #all(): Mailbox<T>[] {
    return this.#first ? [this.#first, ...(this.#others ?? [])] : [];
  }

  #putInto(mailbox: Mailbox<T>, value: T, stamp: number): void {
    if (mailbox.outcome) return;
    mailbox.put(value, stamp);
    this.onQueued(1);
  }

  #keep(value: T): void {
    if (!this.#kept && this.#state === 'between readers') nextTurn(() => this.#abandonIfUnread());
    this.#kept ??= [];
    if (this.#state !== 'abandoned') this.onQueued(1);
    else if (this.#kept.length >= MOST_KEPT) this.#hasLostValues = true;
    if (!this.#hasLostValues) this.#kept.push(value);
  }

  #takeKept(): T[] {
    const kept = this.#kept ?? [];
    this.#kept = undefined;
    if (kept.length && this.#state !== 'abandoned') this.onQueued(-kept.length);
    return kept;
  }

  #abandonIfUnread(): void {
    if (this.#state !== 'between readers' || !this.#kept) return;
    // After an error, another reader is likely however long it takes, as when `From.retrying` waits.
    if (this.recipe.latest?.failed) return;
    this.#state = 'abandoned';
    this.onQueued(-this.#kept.length);
  }

  #onLeave(mailbox: Mailbox<T>): void {
    const [first, ...others] = this.#all().filter(each => each !== mailbox);
    this.#first = first;
    this.#others = others.length ? others : undefined;
    const unread: T[] = [];
    while (mailbox.size) unread.push(mailbox.poll() as T);
    if (first) return;
    this.#state = 'between readers';
    for (const value of [...unread, ...this.#takeKept()]) this.#keep(value);
  }
}

function overflow(): Error {
  const fault = `over ${MOST_KEPT} values of a key came between two reads of them`;
  return new BufferOverflowError(`perKey: ${fault}. Have the operator read its source in one go`);
}
