import type { Outcome } from '../base/outcome.js';
import type { Closing } from '../base/promises.js';
import { type End, END, type Wait } from './marks.js';
import type { Ping } from './ping.js';

/**
 * A stop that travels downstream. When the reader of a user's operator leaves, this is sent to whatever reads that
 * operator's source, so that the user's code unwinds. `cause` is what its reads reject with.
 */
export interface Stop extends Outcome {
  /** Sources wait for this before they close, so that the user's own resources can close first. */
  readonly gate?: Closing;
  /** To be called when the user's code has unwound as far as its loop over the source. That settles `gate`. */
  readonly onReached?: () => void;
}

/**
 * Tells the reader of a feed that another `poll` may find something. Given a `stop`, it tells it to stop. It never
 * throws.
 */
export type Wake = (stop?: Stop) => void;

/**
 * Where one run gets its values. A value that is ready is handed over with no promise. Only `poll` is required: a feed
 * that leaves the rest out has nothing to close, answers no pings, cannot drain, and is pulled.
 */
export interface Feed<T> {
  /**
   * The next value, `END` or `WAIT`. Throws the source's error. It is not called again after `END`, an error or
   * `close`.
   */
  poll(): T | End | Wait;
  /** Stops work now. It closes its own sources once `earlier`, the closing of a later stage, has settled. */
  close?(earlier?: Closing): Closing;
  /** Answers a ping or passes it upstream. Returns false if nothing there answers pings. */
  ping?(ping: Ping): boolean;
  /**
   * Asks the feed to drain: to take in nothing new, and to end after what it has queued. Returns false if it cannot.
   * With `promptly`, also returns false if draining might have to wait for a promise or for another reader.
   */
  seal?(promptly?: boolean): boolean;
  /** True if values come whether or not they are asked for, each with a wake of its own. */
  readonly pushed?: boolean;
  /** The reason given to `dispose`, if that is what ended the feed. */
  readonly reason?: unknown;
}

/** A feed that stands in front of `feed`, and passes on whatever `own` does not answer itself. */
export const relay = <T>(feed: Feed<T>, own: Partial<Feed<T>>): Feed<T> => Object.assign(new Relay(feed), own);

class Relay<T> implements Feed<T> {
  readonly #feed: Feed<T>;

  constructor(feed: Feed<T>) {
    this.#feed = feed;
  }

  get pushed(): boolean | undefined {
    return this.#feed.pushed;
  }

  get reason(): unknown {
    return this.#feed.reason;
  }

  poll(): T | End | Wait {
    return this.#feed.poll();
  }

  close(earlier?: Closing): Closing {
    return this.#feed.close?.(earlier);
  }

  ping(ping: Ping): boolean {
    return !!this.#feed.ping?.(ping);
  }

  seal(promptly?: boolean): boolean {
    return !!this.#feed.seal?.(promptly);
  }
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
