// Feeds of values that are at hand, for sources and for `scope.all`.
import type { Closing } from '../base/promises.js';
import type { Feed } from '../engine/feed.js';
import { END, type End, isMark, type Wait } from '../engine/marks.js';
import type { Ping } from '../engine/ping.js';
import type { Recipe } from '../engine/recipe.js';

/** The recipe of the values that `produce` gives for 0, 1, 2 and so on, up to `amount`. */
export function counted<T>(amount: number, produce: (index: number) => T): Recipe<T> {
  return {
    open() {
      let index = 0;
      return { poll: () => (index < amount ? produce(index++) : END) };
    },
  };
}

/** A feed of what `take` gives, for as long as `holds`. */
export const whilst = <T>(holds: () => boolean, take: () => T): Feed<T> => ({ poll: () => (holds() ? take() : END) });

/** A feed of `values`, each of which is taken only when it is asked for. */
export function feedOf<T>(values: Iterable<T>): Feed<T> {
  const iterator = values[Symbol.iterator]();
  return {
    poll() {
      const next = iterator.next();
      return next.done ? END : next.value;
    },
  };
}

/** A feed of all that `expand` makes of each value of `input`. The next value is read only when that is used up. */
export function expanded<T, R>(input: Feed<T>, expand: (value: T) => Iterator<R>): Feed<R> {
  let results: Iterator<R> | undefined;
  return {
    poll() {
      for (;;) {
        const next = results?.next();
        if (next && !next.done) return next.value;
        results = undefined;
        const value = input.poll();
        if (isMark(value)) return value;
        results = expand(value);
      }
    },
  };
}

/**
 * The values of each list that the generator `lists` gives. They do not go through the generator's feed, and so cost
 * little more than those of an array.
 */
export const unlisted = <T>(lists: Recipe<readonly T[]>): Recipe<T> => ({
  inputs: lists.inputs,
  open: (wake, context) => new ListsFeed(lists.open!(wake, context)),
});

class ListsFeed<T> implements Feed<T> {
  readonly #lists: Feed<readonly T[]>;
  #list: readonly T[] = [];
  #index = 0;

  constructor(lists: Feed<readonly T[]>) {
    this.#lists = lists;
  }

  poll(): T | End | Wait {
    return this.#index < this.#list.length ? this.#list[this.#index++] : this.#startNextList();
  }

  ping(ping: Ping): boolean {
    return !!this.#lists.ping?.(ping);
  }

  close(earlier?: Closing): Closing {
    return this.#lists.close?.(earlier);
  }

  #startNextList(): T | End | Wait {
    for (;;) {
      const list = this.#lists.poll();
      if (isMark(list)) return list;
      if (!list.length) continue;
      this.#list = list;
      this.#index = 1;
      return list[0];
    }
  }
}
