import { ArrayFeed, type Feed, type Wake } from '../engine/feed.js';
import { WAIT } from '../engine/marks.js';
import type { Recipe, RunContext } from '../engine/recipe.js';
import { keepChildOutput } from './node.js';

const recipes = new WeakMap<object, Recipe>();

/**
 * A promise as a source. One that never settles, such as one for shutting down, meets run after run. A handler cannot
 * be taken off a promise, so they all share one.
 */
export function promised(promise: Promise<unknown>): Recipe {
  const known = recipes.get(promise);
  if (known) return known;
  const waiting = new Set<() => void>();
  let settled: unknown[] | undefined;
  const settle = (value: unknown): void => {
    keepChildOutput(value);
    settled = [value];
    for (const wake of waiting) wake();
  };
  // A reader that is handed the rejected promise itself fails with its error.
  promise.then(settle, () => settle(promise));
  const open = (wake: Wake, context: RunContext): Feed<unknown> => {
    let feed: Feed<unknown> | undefined;
    const onSettled = (): void => context.enter(wake);
    waiting.add(onSettled);
    return {
      poll() {
        if (!settled) return WAIT;
        feed ??= new ArrayFeed(settled);
        return feed.poll();
      },
      close(): undefined {
        waiting.delete(onSettled);
      },
    };
  };
  const recipe = { name: 'promise', open };
  recipes.set(promise, recipe);
  return recipe;
}
