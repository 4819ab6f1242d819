import { BufferOverflowError } from '../../base/errors.js';
import { DONE, failure, type Outcome } from '../../base/outcome.js';
import { Queue } from '../../base/queue.js';
import { END, isMark, type None } from '../../engine/marks.js';
import { order } from '../../engine/order.js';
import type { Recipe } from '../../engine/recipe.js';
import type { Run } from '../../engine/run.js';
import { NOTHING } from '../../kit/steps.js';
import type { Scope } from '../../kit/scope.js';

/** As many as a pushed source queues for a reader by default. */
export const MOST_QUEUED = 1e6;

export interface Stamped<T> {
  value: T;
  stamp: number;
}

/**
 * The values of `other` for `withLatest`, each with a stamp for when it came. A pulled source is read in the background,
 * or a busy reader would leave it further and further behind. A pushed one has a queue and stamps of its own.
 */
export class Updates<T> {
  /** The value as of the latest call of `advanceTo`. */
  latest: T | None;
  /** How `other` has finished. Its last values may still be queued. */
  outcome?: Outcome;
  readonly #scope: Scope;
  readonly #run: Run<T>;
  readonly #queue = new Queue<Stamped<T>>();
  /** The last update in the queue, if it got its stamp here. */
  #newest?: Stamped<T>;
  /** Whether the last update in the queue was pushed. Later ones can then stay in their source's queue. */
  #holdsPushed = false;
  /** If `other` has paused for the event loop among pushed values, the stamp of the last that it gave. */
  #pausedAt = 0;

  constructor(scope: Scope, other: Recipe<T>, initial: T | None) {
    this.#scope = scope;
    this.latest = initial;
    this.#run = scope.read(other, this);
  }

  onWake(): void {
    this.#readOn();
    this.#scope.notify();
  }

  /**
   * Takes in the updates up to `stamp`, and in any case the first. Returns false if more of them may come after a pause.
   */
  advanceTo(stamp: number): boolean {
    const queue = this.#queue;
    // An operator such as `combineLatestToArray` wakes its reader only after the `set`, but answers a poll at once.
    this.#readOn();
    while (queue.length && (queue.peek().stamp <= stamp || this.latest === NOTHING)) {
      this.latest = queue.shift().value;
      if (queue.length) continue;
      const wasPushed = this.#holdsPushed;
      this.#newest = undefined;
      this.#holdsPushed = false;
      if (wasPushed) this.#readOn();
    }
    return queue.length > 0 || !this.#pausedAt || this.#pausedAt > stamp;
  }

  #readOn(): void {
    try {
      while (!this.outcome && !this.#holdsPushed) {
        order.taken = 0;
        order.pausedAt = 0;
        const value = this.#run.poll();
        this.#pausedAt = isMark(value) ? order.pausedAt : 0;
        if (value === END) this.outcome = DONE;
        if (isMark(value)) return;
        this.#add(value, order.taken);
      }
    } catch (error) {
      this.outcome = failure(error);
    }
  }

  #add(value: T, pushedStamp: number): void {
    // If nothing has been stamped since the previous update, no value of the source can need that one.
    if (!pushedStamp && this.#newest?.stamp === order.issued) {
      this.#newest.value = value;
      return;
    }
    if (this.#queue.length >= MOST_QUEUED) {
      const fault = `a reader is over ${MOST_QUEUED} values of other behind`;
      throw new BufferOverflowError(`withLatest: ${fault}. Read sooner, or slow other down with throttle`);
    }
    const update = { value, stamp: pushedStamp || ++order.issued };
    this.#queue.push(update);
    this.#holdsPushed = pushedStamp > 0;
    this.#newest = pushedStamp ? undefined : update;
  }
}
