import { BufferOverflowError } from '../../base/errors.js';
import { DONE, failure, type Outcome } from '../../base/outcome.js';
import type { Closing } from '../../base/promises.js';
import { Queue } from '../../base/queue.js';
import type { Feed, Wake } from '../../engine/feed.js';
import { type End, END, isMark, type Wait, whenEmpty } from '../../engine/marks.js';
import { order } from '../../engine/order.js';
import type { Recipe, RunContext } from '../../engine/recipe.js';
import { Run } from '../../engine/run.js';

/** As many as a pushed source queues for a reader by default. */
const MOST_QUEUED = 1e6;

/**
 * The values of `other` for `withLatest`, each with a stamp for when it came, so that `Arrivals` puts it in its place
 * among the source's. A pulled source is read in the background, or a busy reader would leave it further and further
 * behind. A pushed one has a queue and stamps of its own.
 */
export const updatesOf = <T>(name: string, other: Recipe<T>): Recipe<T> => ({
  inputs: [other],
  open: (wake, context) => new Updates(name, other, wake, context),
});

interface Update<T> {
  value: T;
  stamp: number;
}

class Updates<T> implements Feed<T> {
  readonly #name: string;
  readonly #run: Run<T>;
  readonly #queue = new Queue<Update<T>>();
  /** The last update in the queue, if it got its stamp here. */
  #newest?: Update<T>;
  /** Whether the last update in the queue was pushed. Later ones can then stay in their source's queue. */
  #holdsPushed = false;
  #outcome?: Outcome;

  constructor(name: string, other: Recipe<T>, wake: Wake, context: RunContext) {
    this.#name = name;
    const onWake: Wake = stop => {
      if (!stop) this.#readOn();
      wake(stop);
    };
    this.#run = new Run(other, onWake, context);
  }

  poll(): T | End | Wait {
    const queue = this.#queue;
    if (!queue.length) this.#readOn();
    if (!queue.length) return whenEmpty(this.#outcome);
    const { value, stamp } = queue.shift();
    if (!queue.length) {
      this.#newest = undefined;
      this.#holdsPushed = false;
    }
    // If one `set` reaches both inputs, they have the same stamp. The update then goes first.
    order.taken = stamp - 0.5;
    return value;
  }

  /** It always agrees, so that the source's queued values can still be paired. */
  seal(promptly?: boolean): boolean {
    if (!this.#run.seal(promptly)) this.#run.end(DONE);
    return true;
  }

  close(earlier?: Closing): Closing {
    return this.#run.close(earlier);
  }

  #readOn(): void {
    try {
      while (!this.#outcome && !this.#holdsPushed) {
        order.taken = 0;
        const value = this.#run.poll();
        if (value === END) this.#outcome = DONE;
        if (isMark(value)) return;
        this.#add(value, order.taken);
      }
    } catch (error) {
      this.#outcome = failure(error);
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
      throw new BufferOverflowError(`${this.#name}: ${fault}. Read sooner, or slow other down with throttle`);
    }
    const update = { value, stamp: pushedStamp || ++order.issued };
    this.#queue.push(update);
    this.#holdsPushed = pushedStamp > 0;
    this.#newest = pushedStamp ? undefined : update;
  }
}
