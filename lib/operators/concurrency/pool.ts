import { failure, type Outcome, rethrow } from '../../base/outcome.js';
import { Queue } from '../../base/queue.js';
import type { Pump } from '../../bridge/pump.js';
import type { Feed } from '../../engine/feed.js';
import { type End, isMark, type None, NONE, type Wait, WAIT, whenEmpty } from '../../engine/marks.js';
import { Call, type CallContext } from '../../kit/call.js';
import type { Inlet } from '../../kit/inlet.js';

export interface PoolSettings<T> {
  readonly concurrency: number;
  /** The most values that are read but not yet delivered. */
  readonly capacity: number;
  readonly ordered: boolean;
  /** Calls with one key run in turn. */
  readonly key?: (value: T) => unknown;
  /** Gets a call's error, and then that value has no result. */
  readonly onError?: (error: unknown, value: T) => unknown;
}

interface Job<T, R> {
  readonly call: Call;
  result: R | Wait | None;
  /** Its place among the running jobs. */
  place: number;
  key: unknown;
  /** The next job with the same key, and its value. */
  successor: [Job<T, R>, T] | undefined;
}

/** Runs a callback on several values of an input at once, and gives the results as their turn comes. */
export class Pool<T, R> implements Feed<R> {
  readonly #input: Inlet<T>;
  readonly #fn: (value: T, context: CallContext) => unknown;
  readonly #settings: PoolSettings<T>;
  readonly #intake: Pump<T>;
  /** In order of delivery. A job joins when it is read or, if order does not matter, when it finishes. */
  readonly #jobs = new Queue<Job<T, R>>();
  /** In no order. A `Set` would cost more than a quick job does. */
  readonly #running: Job<T, R>[] = [];
  /** The latest job of each key that has one running. */
  readonly #tails = new Map<unknown, Job<T, R>>();
  #read = 0;
  #delivered = 0;
  /** Results that the reader has come back from, and that no longer count against the capacity. */
  #freed = 0;
  #stopReading = false;
  /** No call starts and no callback is called any more. */
  #over = false;
  #failure?: Outcome;

  constructor(input: Inlet<T>, fn: (value: T, context: CallContext) => unknown, settings: PoolSettings<T>) {
    this.#input = input;
    this.#fn = fn;
    this.#settings = settings;
    input.scope.hold(this, 1);
    // Calls that finish in spite of the abort are still delivered: their values came before the error.
    this.#intake = input.drain(
      value => this.#admit(value),
      outcome => outcome.failed && this.#abortAll(),
    );
  }

  poll(): R | End | Wait {
    const jobs = this.#jobs;
    for (;;) {
      this.#freed = this.#delivered;
      this.#pace();
      if (!jobs.length || isMark(jobs.peek().result)) break;
      this.#delivered++;
      const { result } = jobs.shift();
      if (typeof result !== 'symbol' || result !== NONE) return result;
    }
    rethrow(this.#failure);
    return this.#running.length ? WAIT : whenEmpty(this.#intake.outcome);
  }

  /** Aborts every call whose result has not been delivered, finished or not. */
  close(): undefined {
    this.#shutDown();
    while (this.#jobs.length) this.#jobs.shift().call.abort();
  }

  #admit(value: T): void {
    const { key, ordered } = this.#settings;
    const job: Job<T, R> = {
      call: new Call(this.#read++),
      result: WAIT,
      place: 0,
      key: undefined,
      successor: undefined,
    };
    let predecessor: Job<T, R> | undefined;
    if (key) {
      job.key = key(value);
      predecessor = this.#tails.get(job.key);
      this.#tails.set(job.key, job);
    }
    if (ordered) this.#jobs.push(job);
    if (predecessor) predecessor.successor = [job, value];
    else this.#start(job, value);
    this.#pace();
  }

  #start(job: Job<T, R>, value: T): void {
    job.place = this.#running.push(job) - 1;
    if (this.#input.failed) job.call.abort();
    try {
      Promise.resolve(this.#fn(value, job.call)).then(
        result => this.#finish(job, result as R),
        error => this.#recover(job, value, error),
      );
    } catch (error) {
      // As late as a rejection would be, so that earlier calls which have already returned are not cut off.
      this.#stopReading ||= !this.#settings.onError;
      Promise.resolve().then(() => this.#recover(job, value, error));
    }
  }

  async #recover(job: Job<T, R>, value: T, error: unknown): Promise<void> {
    const { onError } = this.#settings;
    if (this.#over) return;
    // After the source's error, a call is taken to have failed because it was aborted, and holds no other result back.
    if (this.#input.failed && (!onError || (error as Error | undefined)?.name === 'AbortError'))
      return this.#giveUp(job);
    if (!onError) return this.#fail(error);
    try {
      await onError(error, value);
    } catch (fault) {
      return this.#fail(fault);
    }
    this.#finish(job, NONE);
  }

  /** Later calls with the same key are not made, since they would skip this one. */
  #giveUp(job: Job<T, R>): void {
    for (let next = job.successor?.[0]; next; next = next.successor?.[0]) next.result = NONE;
    job.successor = undefined;
    this.#finish(job, NONE);
  }

  #finish(job: Job<T, R>, result: R | None): void {
    if (this.#over) return;
    const last = this.#running.pop()!;
    if (last !== job) this.#running[(last.place = job.place)] = last;
    job.result = result;
    if (!this.#settings.ordered) this.#jobs.push(job);
    if (job.successor) this.#start(...job.successor);
    else if (this.#settings.key) this.#tails.delete(job.key);
    if (this.#jobs.peek() === job) this.#input.scope.notify();
    this.#pace();
  }

  #fail(error: unknown): void {
    if (this.#over) return;
    this.#failure = this.#input.failed ? this.#intake.outcome : failure(error);
    this.#shutDown();
    this.#input.close();
    this.#input.scope.notify();
  }

  #shutDown(): void {
    this.#over = this.#stopReading = true;
    this.#abortAll();
  }

  #pace(): void {
    const { concurrency, capacity } = this.#settings;
    if (!this.#stopReading && this.#running.length < concurrency && this.#read - this.#freed < capacity)
      this.#intake.resume();
    else this.#intake.pause();
  }

  #abortAll(): void {
    for (const job of this.#running) job.call.abort();
  }
}
