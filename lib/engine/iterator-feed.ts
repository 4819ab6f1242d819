import { describe, isObject } from '../base/checks.js';
import { isOwnAbort, Stopped } from '../base/errors.js';
import { DONE, failure, type Outcome } from '../base/outcome.js';
import { attempt, type Closing, handled, ignore, isThenable, type MaybePromise } from '../base/promises.js';
import type { Feed, Wake } from './feed.js';
import { type End, type Wait, WAIT, whenEmpty } from './marks.js';

/** A sync or an async iterator. Which one shows only in what `next` returns. */
export interface AnyIterator<T> {
  next(): MaybePromise<IteratorResult<T, unknown>>;
  return?(): unknown;
}

/** At a close, a pending read that settles within this many promise callbacks counts as not pending. */
const GRACE = 16;

const CLOSED: Outcome = {};

/** Reads an iterator: one `next` at a time, and one `return` if it is left unfinished. */
export class IteratorFeed<T> implements Feed<T> {
  /** How the iterator finished, or `CLOSED` once it is closed. */
  outcome?: Outcome;
  readonly #iterator: AnyIterator<T>;
  readonly #onResult: (result: IteratorResult<T, unknown>) => void;
  readonly #onError: (error: unknown) => void;
  readonly #interrupt?: () => unknown;
  #wake: Wake;
  #result?: IteratorResult<T, unknown>;
  #pending = false;
  #insideNext = false;

  /**
   * With `eager`, the first read starts now. An async generator connects to its own source only then. `interrupt` is
   * called just before `return`, to cut short a pending `next` that `return` would have to wait for.
   */
  constructor(iterator: AnyIterator<T>, wake: Wake, eager: boolean, interrupt?: () => unknown) {
    this.#iterator = iterator;
    this.#interrupt = interrupt;
    this.#wake = wake;
    this.#onResult = result => {
      this.#accept(result);
      this.#wake();
    };
    this.#onError = error => {
      this.#pending = false;
      this.outcome = failure(error);
      // If a user's generator has thrown a stop on, it is passed downstream as a stop, and not as an error.
      this.#wake(error instanceof Stopped ? this.outcome : undefined);
    };
    if (eager) this.#request();
  }

  poll(): T | End | Wait {
    if (!this.#pending && !this.#result && !this.outcome) this.#request();
    const result = this.#result;
    if (!result) return this.#pending ? WAIT : whenEmpty(this.outcome);
    this.#result = undefined;
    return result.value as T;
  }

  #request(): void {
    this.#pending = true;
    this.#insideNext = true;
    try {
      const result = this.#iterator.next();
      if (result instanceof Promise) result.then(this.#onResult, this.#onError);
      else if (isThenable(result)) Promise.resolve(result).then(this.#onResult, this.#onError);
      else this.#accept(result);
    } catch (error) {
      this.#onError(error);
    }
    this.#insideNext = false;
  }

  #accept(result: IteratorResult<T, unknown>): void {
    this.#pending = false;
    if (result?.done) this.outcome = DONE;
    else if (result?.done === false || (isObject(result) && 'value' in result)) this.#result = result;
    else this.outcome = failure(new TypeError(`An iterator must give { value, done }, got ${describe(result)}`));
  }

  close(earlier?: Closing): Closing {
    this.#wake = ignore;
    if (this.outcome) return undefined;
    this.outcome = CLOSED;
    // A sync generator that stops its own reader is still running, and would refuse `return`.
    if (this.#insideNext) earlier ??= Promise.resolve();
    return attempt(() => this.#leave(), earlier);
  }

  #leave(): Closing {
    // A pending read may have found the end while the close waited for its turn.
    if (this.outcome !== CLOSED) return undefined;
    this.#interrupt?.();
    const leaving = attempt(() => this.#iterator.return?.());
    const closing = leaving?.catch(error => {
      if (!isOwnAbort(error)) throw error;
    });
    return closing && this.#pending ? this.#ifReadySoon(handled(closing)) : closing;
  }

  /**
   * The `return` of an iterator with a read pending may never settle. It is waited for only if that read is nearly
   * done.
   */
  async #ifReadySoon(closing: Closing): Promise<unknown> {
    for (let turn = 0; turn < GRACE && this.#pending; turn++) await undefined;
    return this.#result && closing;
  }
}
