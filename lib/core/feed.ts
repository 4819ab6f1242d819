import { END, type End, type Wait } from './marks.js';
import type { Closing } from './promises.js';

/** Tells a consumer that another `poll` may be worth it. It can come at any time, and never throws. */
export type Wake = () => void;

/** One ping. Its identity lets a source that several routes lead to answer once. */
export interface Ping {
  /** No ping, but word that none will follow: the stream that answers should end once it has caught up. */
  readonly final?: boolean;
}

/** Where one run gets its values. It hands over a value that is at hand with no promise. */
export interface Feed<T> {
  /** The next value. Throws the source's error. Not called again after `END`, an error or `close`. */
  poll(): T | End | Wait;
  /** Lets go of everything. Waits only for inputs that have no read pending. */
  close?(): Closing;
  /** Returns whether something upstream answers pings. */
  ping?(ping: Ping): boolean;
  /** Takes in nothing new, and ends after what is queued. Returns whether it can. */
  seal?(): boolean;
  /** How many polls are owed an answer already, the end included. */
  backlog?(): number;
  /** Values come whether or not they are asked for, each with a wake of its own. */
  readonly pushed?: boolean;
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

/** Pings every one of `feeds`, and returns whether any answers. */
export function pingAll(feeds: Iterable<Pick<Feed<unknown>, 'ping'>>, ping: Ping): boolean {
  let answered = false;
  for (const feed of [...feeds]) answered = feed.ping?.(ping) || answered;
  return answered;
}
