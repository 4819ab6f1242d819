import { failure, type Outcome, rethrow } from '../base/outcome.js';
import { attempt, type Closing } from '../base/promises.js';
import { ArrayFeed } from '../engine/feed.js';
import { Hub } from '../engine/hub.js';
import { type AnyIterator, IteratorFeed } from '../engine/iterator-feed.js';
import type { Recipe } from '../engine/recipe.js';

export type OneShotRecipe = Recipe & {
  /** Closes the source if nobody has begun to read it. */
  discard(): Closing;
  /** Set by `borrow`, whose reader may have left a read behind. */
  resume?(iterator: AnyIterator<unknown>): AnyIterator<unknown>;
};

const recipes = new WeakMap<object, OneShotRecipe>();

/** Unlike the stream's own iterator, a reader can cancel in the middle of a read. */
export function readWebStream(stream: ReadableStream): AnyIterator<unknown> {
  const reader = stream.getReader();
  return {
    async next() {
      const result = await reader.read();
      if (result.done) reader.releaseLock();
      return result as IteratorResult<unknown>;
    },
    return: () => reader.cancel().finally(() => reader.releaseLock()),
  };
}

/**
 * A source that may not bear a second read. All who read the same object, through whatever pipeline, share one run, so
 * that values are never dealt out. Afterwards it fails again if it failed, and is otherwise over, unless it is an
 * iterable that hands out a fresh iterator.
 */
export function oneShot(
  source: object,
  name: string,
  iterate: () => AnyIterator<unknown>,
  isStream?: boolean,
): OneShotRecipe {
  if (recipes.has(source)) return recipes.get(source)!;
  let iterator: AnyIterator<unknown> | undefined;
  let latest: { outcome?: Outcome } | undefined;
  const hub = new Hub(wake => {
    rethrow(latest?.outcome);
    const previous = iterator;
    if (!(isStream && previous)) iterator = iterate();
    if (iterator === previous) return new ArrayFeed([]);
    return (latest = new IteratorFeed(recipe.resume?.(iterator!) ?? iterator!, wake, !(Symbol.iterator in source)));
  });
  const recipe: OneShotRecipe = {
    name,
    open: (wake, context) => hub.open(wake, context),
    discard: () => (iterator ? undefined : attempt(() => (iterator = iterate()).return?.())),
    onUnread() {
      if (!isStream || iterator || (source as ReadableStream).locked) return undefined;
      latest = { outcome: failure(new Error(`The ${name} was closed unread by an earlier run`)) };
      return recipe.discard();
    },
  };
  recipes.set(source, recipe);
  return recipe;
}
