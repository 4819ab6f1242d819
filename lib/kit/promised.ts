import { handleIfPromise } from '../base/promises.js';
import { ArrayFeed, type Feed, type Wake } from '../engine/feed.js';
import { WAIT } from '../engine/marks.js';
import type { Recipe, Run } from '../engine/recipe.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';

const watched = new WeakMap<object, Recipe>();

/**
 * `resolve`, for a source that is read beside others. That is where a promise which never settles, such as one for
 * shutting down, meets run after run. They share one handler on it, so that it holds nothing for each.
 */
export function resolveSide<T>(name: string, source: Source<T>, parameter: string): Recipe<T> {
  const recipe = resolve(name, source, parameter);
  return recipe.name === 'promise' && handleIfPromise(source) ? promised(source as PromiseLike<T>) : recipe;
}

function promised<T>(promise: PromiseLike<T>): Recipe<T> {
  let recipe = watched.get(promise);
  if (!recipe) {
    const waiting = new Set<() => void>();
    let settled: unknown[] | undefined;
    const settle = (value: unknown): void => {
      settled = [value];
      for (const wake of waiting) wake();
    };
    // A reader that is handed the rejected promise itself fails with its error.
    promise.then(settle, () => settle(promise));
    const open = (wake: Wake, run: Run): Feed<unknown> => {
      let feed: Feed<unknown> | undefined;
      const onSettled = (): void => run.enter(wake);
      waiting.add(onSettled);
      return {
        poll: () => (settled ? (feed ??= new ArrayFeed(settled)).poll() : WAIT),
        close: () => void waiting.delete(onSettled),
      };
    };
    recipe = { name: 'promise', open };
    watched.set(promise, recipe);
  }
  return recipe as Recipe<T>;
}
