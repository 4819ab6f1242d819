import { closedBy, closingDeadline } from '../base/closing-limit.js';
import { isOwnAbort } from '../base/errors.js';
import { failure, type Outcome, rethrow } from '../base/outcome.js';
import { type Closing, handled, ignore } from '../base/promises.js';
import { Queue } from '../base/queue.js';
import { onAbort } from '../base/signals.js';
import { END, isMark } from '../engine/marks.js';
import { closeUnread, expectUnaborted, type Recipe } from '../engine/recipe.js';
import { Run } from '../engine/run.js';

type Result<T> = IteratorResult<T, undefined>;

/** A call of `next` that has not been answered yet. */
interface Request<T> {
  promise: Promise<Result<T>>;
  resolve(result: Result<T>): void;
  reject(error: unknown): void;
}

const done = (): Result<never> => ({ value: undefined, done: true });

/**
 * The iterator behind `for await`. It acts as an async generator, except that `return` does not wait for a pending
 * `next`.
 */
export class Cursor<T> implements AsyncGenerator<T, undefined, undefined> {
  readonly #recipe: Recipe<T>;
  readonly #signal?: AbortSignal;
  readonly #requests = new Queue<Request<T>>();
  #run?: Run<T>;
  #unwatch: () => void = ignore;
  #done = false;
  /** The signal's abort, once the run has had its time to close. */
  #overdue?: Outcome;

  constructor(recipe: Recipe<T>, signal?: AbortSignal) {
    this.#recipe = recipe;
    this.#signal = signal;
  }

  next(): Promise<Result<T>> {
    if (!this.#requests.length) {
      try {
        const result = this.#poll();
        // A callback may have called `next` again meanwhile.
        if (result && this.#requests.length) this.#answer();
        if (result) return Promise.resolve(result);
      } catch (error) {
        return Promise.reject(error);
      }
    }
    const request = {} as Request<T>;
    this.#requests.push(request);
    request.promise = new Promise((resolve, reject) => {
      request.resolve = resolve;
      request.reject = reject;
    });
    return request.promise;
  }

  async return(value?: undefined | PromiseLike<undefined>): Promise<Result<T>> {
    const limit = this.#signal?.aborted ? closingDeadline(false) : Infinity;
    const closing = this.#done ? undefined : this.#close();
    this.#finish();
    this.#answer();
    await closedBy(closing, limit, this.#signal);
    return { value: await value, done: true };
  }

  async throw(error: unknown): Promise<never> {
    await this.return().catch(ignore);
    throw error;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.return();
  }

  #close(): Closing {
    return this.#run ? this.#run.close() : closeUnread([this.#recipe]);
  }

  #start(): Run<T> {
    const signal = this.#signal;
    expectUnaborted(this.#recipe, signal);

    const run = new Run(this.#recipe, () => this.#answer());
    this.#run = run;
    const abort = (): void => this.#abort(run, failure(signal!.reason));
    // Opening runs user code, which may have stopped the run already.
    if (this.#done) run.close();
    else if (signal?.aborted) abort();
    else this.#unwatch = onAbort(signal, abort);
    return run;
  }

  #abort(run: Run<T>, stop: Outcome): void {
    const limit = closingDeadline(!!run.outcome);
    const giveUp = (): void => {
      this.#overdue = stop;
      this.#answer();
      run.close();
    };
    closedBy(run.stop(stop), limit)?.then(giveUp, giveUp);
  }

  /** The next result, or `undefined` if it has to be waited for. */
  #poll(): Result<T> | undefined {
    if (this.#done) return done();
    try {
      const value = (this.#run ?? this.#start()).poll();
      if (!isMark(value)) return { value, done: false };
      rethrow(this.#overdue);
      if (value === END) this.#finish();
      return this.#done ? done() : undefined;
    } catch (error) {
      this.#finish();
      throw error;
    }
  }

  /** Answers waiting calls of `next`, in order, for as long as there are results. */
  #answer(): void {
    const requests = this.#requests;
    while (requests.length) {
      try {
        const result = this.#poll();
        if (!result || !requests.length) return;
        requests.shift().resolve(result);
      } catch (error) {
        const request = requests.shift();
        // An operator that reads ahead may never await the read that a stop or an abort cuts short.
        if (isOwnAbort(error)) handled(request.promise);
        request.reject(error);
      }
    }
  }

  #finish(): void {
    this.#done = true;
    this.#unwatch();
  }
}
