import { Stopped } from './errors.js';
import type { Feed, Wake } from './feed.js';
import { END, type End, WAIT, type Wait } from './marks.js';
import { failure, type Outcome, rethrow } from './outcome.js';
import { attempt, type Closing, isThenable, type MaybePromise } from './promises.js';

/** A sync or an async iterator. Which one shows only in what `next` returns. */
export interface AnyIterator<T> {
  next(): MaybePromise<IteratorResult<T, unknown>>;
  return?(): unknown;
}

/** Reads an iterator: one `next` at a time, and one `return` if it is left unfinished. */
export class IteratorFeed<T> implements Feed<T> {
  readonly #iterator: AnyIterator<T>;
  readonly #onResult: (result: IteratorResult<T, unknown>) => void;
  readonly #onError: (error: unknown) => void;
  readonly #interrupt?: () => unknown;
  #result?: IteratorResult<T, unknown>;
  #failure?: Outcome;
  #pending = false;
  #finished = false;
  #insideNext = false;

  /**
   * `eager` starts the first read now, which is what connects an async generator to its own source. `interrupt` is for
   * an iterator whose `return` would queue behind a pending `next`.
   */
  constructor(iterator: AnyIterator<T>, wake: Wake, eager: boolean, interrupt?: () => unknown) {
    this.#iterator = iterator;
    this.#interrupt = interrupt;
    this.#onResult = result => {
      this.#pending = false;
      this.#accept(result);
      wake();
    };
    this.#onError = error => {
      this.#pending = false;
      this.#fail(error);
      wake();
    };
    if (eager) this.#request();
  }

  poll(): T | End | Wait {
    if (!this.#pending && !this.#result && !this.#finished) this.#request();
    const result = this.#result;
    if (result) {
      this.#result = undefined;
      return result.value as T;
    }
    if (this.#pending) return WAIT;
    rethrow(this.#failure);
    return END;
  }

  #request(): void {
    this.#pending = this.#insideNext = true;
    try {
      const result = this.#iterator.next();
      if (result instanceof Promise) result.then(this.#onResult, this.#onError);
      else if (isThenable(result)) Promise.resolve(result).then(this.#onResult, this.#onError);
      else {
        this.#pending = false;
        this.#accept(result);
      }
    } catch (error) {
      this.#onError(error);
    }
    this.#insideNext = false;
  }

  #accept(result: IteratorResult<T, unknown>): void {
    if (typeof result !== 'object' || !result) this.#fail(new TypeError('An iterator must give { value, done }'));
    else if (result.done) this.#finished = true;
    else this.#result = result;
  }

  #fail(error: unknown): void {
    this.#finished = true;
    this.#failure = failure(error);
  }

  close(): Closing {
    if (this.#finished) return undefined;
    this.#finished = true;
    this.#interrupt?.();
    const leave = (): unknown => this.#iterator.return?.();
    // A sync generator that stops its own reader is still running, and would refuse `return`.
    const closing = attempt(this.#insideNext ? () => Promise.resolve().then(leave) : leave);
    if (this.#pending) return undefined;
    return closing?.catch(error => {
      if (!(error instanceof Stopped)) throw error;
    });
  }
}
