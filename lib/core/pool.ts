import type { Pump } from '../bridge/pump.js';
import { Call, type CallContext } from './call.js';
import type { Feed } from './feed.js';
import { type End, WAIT, type Wait } from './marks.js';
import { failure, type Outcome, rethrow, whenEmpty } from './outcome.js';
import { Queue } from './queue.js';
import type { Recipe } from './recipe.js';
import type { Scope } from './scope.js';

export interface PoolLimits {
  readonly concurrency: number;
  /** The most values that are read but not yet delivered. */
  readonly capacity: number;
  readonly ordered: boolean;
}

class Job<R> extends Call {
  result: R | Wait = WAIT;
  /** Its place among the running jobs. */
  place = 0;
}

/** Runs a callback on several values of an input at once, and gives the results as their turn comes. */
export class Pool<T, R> implements Feed<R> {
  readonly #scope: Scope;
  readonly #fn: (value: T, context: CallContext) => unknown;
  readonly #limits: PoolLimits;
  readonly #intake: Pump<T>;
  /** In order of delivery. A job joins when it starts or, if order does not matter, when it finishes. */
  readonly #jobs = new Queue<Job<R>>();
  /** In no order. A `Set` would cost more than a quick job does. */
  readonly #running: Job<R>[] = [];
  #started = 0;
  #delivered = 0;
  /** Results that the reader has come back from, and that no longer count against the capacity. */
  #freed = 0;
  #stopReading = false;
  #failure?: Outcome;

  constructor(scope: Scope, input: Recipe<T>, fn: (value: T, context: CallContext) => unknown, limits: PoolLimits) {
    this.#scope = scope;
    this.#fn = fn;
    this.#limits = limits;
    scope.hold({ close: () => this.#abortAll() });
    this.#intake = scope.drain(
      input,
      value => this.#start(value),
      outcome => {
        // Calls that finish in spite of the abort are still delivered: their values came before the error.
        if (outcome.failed) this.#abortAll();
        scope.notify();
      },
    );
  }

  poll(): R | End | Wait {
    this.#freed = this.#delivered;
    this.#pace();
    if (this.#jobs.length && this.#jobs.peek().result !== WAIT) {
      this.#delivered++;
      return this.#jobs.shift().result;
    }
    rethrow(this.#failure);
    return this.#running.length ? WAIT : whenEmpty(this.#intake.outcome);
  }

  #start(value: T): void {
    const job = new Job<R>(this.#started++);
    job.place = this.#running.push(job) - 1;
    if (this.#limits.ordered) this.#jobs.push(job);
    try {
      Promise.resolve(this.#fn(value, job)).then(
        result => this.#finish(job, result as R),
        error => this.#fail(error),
      );
    } catch (error) {
      // As late as a rejection would be, so that earlier calls which have already returned are not cut off.
      this.#stopReading = true;
      Promise.resolve().then(() => this.#fail(error));
    }
    this.#pace();
  }

  #finish(job: Job<R>, result: R): void {
    if (this.#failure) return;
    const last = this.#running.pop()!;
    if (last !== job) this.#running[(last.place = job.place)] = last;
    job.result = result;
    if (!this.#limits.ordered) this.#jobs.push(job);
    this.#scope.notify();
    this.#pace();
  }

  #fail(error: unknown): void {
    if (this.#failure) return;
    this.#failure = this.#intake.outcome?.failed ? this.#intake.outcome : failure(error);
    this.#intake.pause();
    this.#stopReading = true;
    this.#abortAll();
    this.#scope.notify();
  }

  #pace(): void {
    const { concurrency, capacity } = this.#limits;
    if (!this.#stopReading && this.#running.length < concurrency && this.#started - this.#freed < capacity)
      this.#intake.resume();
    else this.#intake.pause();
  }

  #abortAll(): void {
    for (const job of this.#running) job.abort();
  }
}
