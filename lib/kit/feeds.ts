// Feeds of values that are at hand, for sources and for `scope.all`.
import type { Feed } from '../engine/feed.js';
import { END, type End } from '../engine/marks.js';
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

/** A feed of the values of each list in turn. */
export class ListsFeed<T> implements Feed<T> {
  readonly #lists: (readonly T[])[];
  #list: readonly T[] = [];
  #index = 0;

  constructor(lists: (readonly T[])[]) {
    this.#lists = lists.reverse();
  }

  poll(): T | End {
    while (this.#index === this.#list.length) {
      if (!this.#lists.length) return END;
      this.#list = this.#lists.pop()!;
      this.#index = 0;
    }
    return this.#list[this.#index++];
  }
}
