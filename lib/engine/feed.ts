import type { Outcome } from '../base/outcome.js';
import type { Closing } from '../base/promises.js';
import { type End, END, type Wait } from './marks.js';
import type { Ping } from './ping.js';

/** A stop that comes from upstream, which happens inside a user's operator. `cause` is what its reads reject with. */
export interface Stop extends Outcome {
  /** Sources close after this, so that the user's own resources can close first. */
  readonly gate?: Closing;
  /** Called when the user's code has come as far as leaving its source. */
  readonly onReached?: () => void;
}

/** Tells a consumer that another `poll` may be worth it or, given a stop, to stop too. It never throws. */
export type Wake = (stop?: Stop) => void;

/** Where one run gets its values. It hands over a value that is at hand with no promise. */
export interface Feed<T> {
  /** The next value. Throws the source's error. Not called again after `END`, an error or `close`. */
  poll(): T | End | Wait;
  /** Stops working now, and lets go of its sources once `earlier` has settled. */
  close?(earlier?: Closing): Closing;
  /** Returns whether something upstream answers pings. */
  ping?(ping: Ping): boolean;
  /** Takes in nothing new, and ends after what is queued. Returns whether it can, with `promptly` without a wait. */
  seal?(promptly?: boolean): boolean;
  /** Values come whether or not they are asked for, each with a wake of its own. */
  readonly pushed?: boolean;
  /** The reason given to `dispose`, if that is what ended the feed. */
  readonly reason?: unknown;
}

/** A feed that stands in front of `feed`, and passes on whatever `own` does not answer itself. */
export function relay<T>(feed: Feed<T>, own: Partial<Feed<T>>): Feed<T> {
  return {
    get pushed() {
      return feed.pushed;
    },
    get reason() {
      return feed.reason;
    },
    poll: () => feed.poll(),
    close: earlier => feed.close?.(earlier),
    ping: ping => !!feed.ping?.(ping),
    seal: promptly => !!feed.seal?.(promptly),
    ...own,
  };
}

export class ArrayFeed<T> implements Feed<T> {
  readonly #values: readonly T[];
  #index = 0;

  constructor(values: readonly T[]) {
    this.#values = values;
  }

  poll(): T | End {
    return this.#index < this.#values.length ? this.#values[this.#index++] : END;
  }
}
