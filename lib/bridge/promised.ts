import { ArrayFeed, type Feed, type Wake } from '../engine/feed.js';
import { WAIT } from '../engine/marks.js';
import type { Recipe, Run } from '../engine/recipe.js';

const watched = new WeakMap<object, Recipe>();

/** A promise as a source. All runs share one handler on it, so that one which never settles holds none of them. */
export function promised<T>(promise: PromiseLike<T>): Recipe<T> {
  let recipe = watched.get(promise);
  if (!recipe) {
    const waiting = new Set<() => void>();
    let settled = false;
    const settle = (): void => {
      settled = true;
      for (const wake of waiting) wake();
    };
    promise.then(settle, settle);
    const open = (wake: Wake, run: Run): Feed<unknown> => {
      const feed = new ArrayFeed([promise]);
      const onSettled = (): void => run.enter(wake);
      waiting.add(onSettled);
      return { poll: () => (settled ? feed.poll() : WAIT), close: () => void waiting.delete(onSettled) };
    };
    recipe = { name: 'promise', open };
    watched.set(promise, recipe);
  }
  return recipe as Recipe<T>;
}
