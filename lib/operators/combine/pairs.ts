import { BufferOverflowError } from '../../base/errors.js';
import { DONE, failure, type Outcome, rethrow } from '../../base/outcome.js';
import { Queue } from '../../base/queue.js';
import type { Feed } from '../../engine/feed.js';
import { type End, END, isMark, type Wait, WAIT } from '../../engine/marks.js';
import { order } from '../../engine/order.js';
import type { Ping } from '../../engine/ping.js';
import type { Recipe } from '../../engine/recipe.js';
import type { Run } from '../../engine/run.js';
import type { Scope } from '../../kit/scope.js';
import { NOTHING } from '../../kit/steps.js';
import { MOST_QUEUED, type Stamped, type Updates } from './updates.js';

/** The feed of `withLatest`. It pairs each value of the source with the update that was the latest at its stamp. */
export class Pairs<T, U> implements Feed<[T, U]> {
  readonly #source: Run<T>;
  readonly #updates: Updates<U>;
  readonly #areCoupled: boolean;
  /** The values that have been read and not yet paired. A pulled value has the stamp `Infinity`. */
  readonly #values = new Queue<Stamped<T>>();
  #outcome?: Outcome;

  /** With `areCoupled`, the source is read on while its values wait, since `other` may be stuck behind them. */
  constructor(scope: Scope, source: Recipe<T>, updates: Updates<U>, areCoupled: boolean) {
    this.#source = scope.read(source, { onWake: scope.notify });
    this.#updates = updates;
    this.#areCoupled = areCoupled;
  }

  poll(): [T, U] | End | Wait {
    const updates = this.#updates;
    const values = this.#values;
    if (!values.length) this.#read();
    const { pausedAt } = order;
    // With no value in hand, no earlier update can be needed, unless the source has only paused with more queued.
    const isCaughtUp = updates.advanceTo(values.length ? values.peek().stamp : pausedAt || Infinity);
    if (updates.outcome?.failed) rethrow(updates.outcome);
    if (!values.length) rethrow(this.#outcome);
    if (updates.latest === NOTHING && updates.outcome) return END;
    if (!values.length) {
      order.pausedAt = pausedAt;
      return this.#outcome ? END : WAIT;
    }
    if (updates.latest === NOTHING) return this.#awaitFirstUpdate();
    if (!isCaughtUp) return WAIT;
    const { value, stamp } = values.shift();
    order.taken = stamp < Infinity ? stamp : 0;
    return [value, updates.latest];
  }

  ping(ping: Ping): boolean {
    return this.#source.ping(ping);
  }

  /** Values that wait for a first update might wait for ever, and so cannot be drained. */
  seal(promptly?: boolean): boolean {
    return this.#updates.latest !== NOTHING && this.#source.seal(promptly);
  }

  #awaitFirstUpdate(): Wait {
    while (this.#areCoupled && this.#read()) {
      if (this.#values.length <= MOST_QUEUED) continue;
      const fault = `over ${MOST_QUEUED} values are waiting for the first value of other`;
      throw new BufferOverflowError(`withLatest: ${fault}. Set the initial option`);
    }
    return WAIT;
  }

  /** Returns whether it got a value. */
  #read(): boolean {
    order.taken = 0;
    order.pausedAt = 0;
    if (this.#outcome) return false;
    try {
      const value = this.#source.poll();
      if (value === END) this.#outcome = DONE;
      if (isMark(value)) return false;
      this.#values.push({ value, stamp: order.taken || Infinity });
      return true;
    } catch (error) {
      this.#outcome = failure(error);
      return false;
    }
  }
}
