import { closedBy, closingDeadline } from '../base/closing-limit.js';
import { now } from '../base/host.js';
import { DONE, failure, type Outcome, rethrow } from '../base/outcome.js';
import { handled, ignore, isThenable, type MaybePromise } from '../base/promises.js';
import { Pump } from '../bridge/pump.js';
import type { Feed, Wake } from '../engine/feed.js';
import { type End, END, isMark, type Wait, WAIT } from '../engine/marks.js';
import type { Ping } from '../engine/ping.js';
import type { Recipe } from '../engine/recipe.js';
import type { Run } from '../engine/run.js';
import type { Scope } from './scope.js';

/** The limits of `readEach`, with times in milliseconds. */
export interface Limits {
  quantity?: number;
  elapsed?: number;
  quiet?: number;
  /** Called after each value. Reading stops once it returns true. */
  until?: () => boolean;
}

/** A source that a generator has open. Leaving a loop leaves it open, and the scope closes it. */
export class Inlet<T> implements AsyncIterable<T>, Feed<T> {
  readonly scope: Scope;
  readonly #run: Run<T>;
  #outcome?: Outcome;
  /** A value that has been read and not yet taken. */
  #value: T | Wait = WAIT;
  #pending = false;
  /** Set while the input is read in the background. */
  #pumpWake?: Wake;
  /** What `wait` passes to the scope. They are made on first use, since many inputs are read in other ways. */
  #checks?: { isReady: () => boolean; meetsEnd: () => boolean };

  /** An input of a greater `depth` closes before the others. */
  constructor(scope: Scope, recipe: Recipe<T>, depth?: number) {
    this.scope = scope;
    this.#run = scope.read(recipe, this, depth);
  }

  /** For the scope. */
  onWake(): void {
    if (this.#pumpWake) return this.#pumpWake();
    // A read that was left pending goes on through its steps, as it would in a chain of generators.
    if (this.#pending) this.#fetch();
    if (!this.#pending) this.scope.notify();
  }

  /** Whether the end or an error has been reached. */
  get ended(): boolean {
    return !!this.#outcome;
  }

  get failed(): boolean {
    return !!this.#outcome?.failed;
  }

  /** Whether there is a value to `take`. If not, a read is under way, or the input has ended. */
  ready(): boolean {
    if (!this.#pending && isMark(this.#value) && !this.#outcome) this.#fetch();
    return !isMark(this.#value);
  }

  take(): T {
    const value = this.#value as T;
    this.#value = WAIT;
    return value;
  }

  /**
   * Waits for a value to `take`. Gives false at the input's end or after `millis`, and rejects with the input's error.
   */
  wait(millis = Infinity): MaybePromise<boolean> {
    this.#checks ??= { isReady: () => this.ready(), meetsEnd: () => this.#meetsEnd() };
    const { isReady, meetsEnd } = this.#checks;
    return this.scope.until(isReady, millis < Infinity ? now() + millis : millis, meetsEnd);
  }

  /** Whether the input has ended. If it has failed, the first call throws its error. */
  #meetsEnd(): boolean {
    const outcome = this.#outcome;
    if (outcome && this.scope.unmet.delete(outcome)) rethrow(outcome);
    return !!outcome;
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    const result = (): IteratorResult<T> | false => {
      if (this.ready()) return { value: this.take(), done: false };
      return this.#meetsEnd() ? { value: undefined, done: true } : false;
    };
    // `for await` also accepts a result that is not a promise, and that is quicker.
    return { next: () => this.scope.until(result) as Promise<IteratorResult<T>> };
  }

  /**
   * Calls `fn` with values until a limit is reached or the input ends. An error of the input is left for the next loop.
   */
  async readEach(fn: (value: T) => unknown, limits: Limits = {}): Promise<void> {
    const { quantity = Infinity, elapsed = Infinity, quiet = Infinity, until } = limits;
    let count = 0;
    let enough = quantity === 0;
    const start = Math.min(elapsed, quiet) < Infinity ? now() : 0;
    let latestAt = start;
    // Takes all the values that are ready. It stops early at a promise from `fn`, which the loop below awaits.
    const read = (): { working?: PromiseLike<unknown> } | false => {
      const before = count;
      while (!enough && this.ready()) {
        enough = ++count >= quantity;
        const result = fn(this.take());
        if (isThenable(result)) return { working: handled(Promise.resolve(result)) };
        if (until?.()) enough = true;
      }
      if (quiet < Infinity && count > before) latestAt = now();
      return enough || this.ended ? {} : false;
    };
    do {
      const result = await this.scope.until(read, () => Math.min(start + elapsed, latestAt + quiet));
      if (!result || !result.working) return;
      await result.working;
      latestAt = now();
    } while (latestAt < start + elapsed && !until?.());
  }

  /** Reads in the background from now on, whether or not the generator's own reader is busy. */
  readInBackground(receive: (value: T) => void, onEnd: (outcome: Outcome) => void = ignore): Pump<T> {
    const open = (wake: Wake): Run<T> => {
      this.#pumpWake = wake;
      return this.#run;
    };
    return new Pump(open, receive, outcome => {
      this.#note(outcome);
      this.close();
      onEnd(outcome);
      this.scope.notify();
    });
  }

  /** Ends the input early, or fails it. At an end, what a pushed source has queued is still read, if it can drain. */
  end(outcome: Outcome = DONE): void {
    if (outcome.failed || !this.seal(true)) this.#run.end(outcome);
  }

  /** Lets go of an input that is needed no more. */
  close(): undefined {
    this.scope.dismiss(this.#run);
  }

  /** Lets go of an input that has missed a deadline. The run waits only briefly for it to close. */
  abandon(): void {
    const run = this.#run;
    const limit = closingDeadline(!!run.outcome);
    const closing = closedBy(run.close(), limit);
    this.scope.release(run);
    this.scope.hold({ close: () => closing });
  }

  ping(ping: Ping = {}): boolean {
    return this.#run.ping(ping);
  }

  seal(promptly?: boolean): boolean {
    return this.#run.seal(promptly);
  }

  /** Makes this a feed, so that it can be handed over with `scope.all`. */
  poll(): T | End | Wait {
    if (!isMark(this.#value)) return this.take();
    if (this.#meetsEnd()) return END;
    this.#pending = false;
    const value = this.#run.poll();
    if (typeof value === 'symbol' && value === END) this.#note(DONE);
    return value;
  }

  #fetch(): void {
    try {
      const value = this.#run.poll();
      this.#pending = isMark(value);
      if (!isMark(value)) this.#value = value;
      else if (value === END) this.#note(DONE);
    } catch (error) {
      this.#note(failure(error));
    }
  }

  #note(outcome: Outcome): void {
    this.#outcome = outcome;
    this.#pending = false;
    if (outcome.failed) this.scope.unmet.add(outcome);
    else this.scope.release(this.#run);
  }
}
