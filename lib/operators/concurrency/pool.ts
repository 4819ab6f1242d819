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
  /** Calls for values with the same key run one after another. */
  readonly key?: (value: T) => unknown;
  /** Gets a call's error, and then that value has no result. */
  readonly onError?: (error: unknown, value: T) => unknown;
}

interface Job<T, R> {
  readonly call: Call;
  result: R | Wait | None;
  /** Its index in `#running`. */
  runningIndex: number;
  key: unknown;
  /** The next job with the same key, and its value. */
  successor: [Job<T, R>, T] | undefined;
}

/**
 * The feed of `transformConcurrent`. It runs a callback on several values of an input at once, and queues the results.
 */
export class Pool<T, R> implements Feed<R> {
  readonly #input: Inlet<T>;
  readonly #fn: (value: T, context: CallContext) => unknown;
  readonly #settings: PoolSettings<T>;
  readonly #intake: Pump<T>;
  /** In order of delivery. A job joins when it is read or, if order does not matter, when it finishes. */
  readonly #jobs = new Queue<Job<T, R>>();
  /**
   * The jobs whose calls are running, in any order. An array, because a `Set` would cost more than a quick job does.
   */
  readonly #running: Job<T, R>[] = [];
  /** For each key that has a job running, the last job in its chain of successors. */
  readonly #tails = new Map<unknown, Job<T, R>>();
  #read = 0;
  #delivered = 0;
  /** How many results no longer count against the capacity. A delivered one counts until the reader polls again. */
  #freed = 0;
  #stopReading = false;
  /** The pool has failed or closed, and calls no more callbacks. */
  #over = false;
  #failure?: Outcome;

  constructor(input: Inlet<T>, fn: (value: T, context: CallContext) => unknown, settings: PoolSettings<T>) {
    this.#input = input;
    this.#fn = fn;
    this.#settings = settings;
    input.scope.hold(this, 1);
    // If the input fails, the running calls are aborted. Those that finish anyway still deliver their results, because
    // their values came before the error.
    this.#intake = input.readInBackground(
      value => this.#admit(value),
      outcome => {
        if (outcome.failed) this.#abortAll();
      },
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
      runningIndex: 0,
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
    job.runningIndex = this.#running.length;
    this.#running.push(job);
    if (this.#input.failed) job.call.abort();
    try {
      Promise.resolve(this.#fn(value, job.call)).then(
        result => this.#finish(job, result as R),
        error => this.#recover(job, value, error),
      );
    } catch (error) {
      // A throw is handled a microtask later, like a rejection, so that earlier calls which have returned can deliver.
      if (!this.#settings.onError) this.#stopReading = true;
      Promise.resolve().then(() => this.#recover(job, value, error));
    }
  }

  async #recover(job: Job<T, R>, value: T, error: unknown): Promise<void> {
    const { onError } = this.#settings;
    if (this.#over) return;
    // Once the input has failed, this error is assumed to come from the abort. The job is dropped, so that the results
    // behind it can still go out.
    if (this.#input.failed && (!onError || (error as Error | undefined)?.name === 'AbortError')) return this.#drop(job);
    if (!onError) return this.#fail(error);
    try {
      await onError(error, value);
    } catch (fault) {
      return this.#fail(fault);
    }
    this.#finish(job, NONE);
  }

  /** Drops a job, and the jobs with the same key that wait for it, since they must not run without it. */
  #drop(job: Job<T, R>): void {
    for (let next = job.successor?.[0]; next; next = next.successor?.[0]) next.result = NONE;
    job.successor = undefined;
    this.#finish(job, NONE);
  }

  #finish(job: Job<T, R>, result: R | None): void {
    if (this.#over) return;
    // Removes the job by moving the last one into its place.
    const last = this.#running.pop()!;
    if (last !== job) {
      last.runningIndex = job.runningIndex;
      this.#running[job.runningIndex] = last;
    }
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
    this.#over = true;
    this.#stopReading = true;
    this.#abortAll();
  }

  /** Reads the input only while another call may start and there is room for its result. */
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
