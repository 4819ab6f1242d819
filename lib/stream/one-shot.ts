import { failure, type Outcome, rethrow } from '../base/outcome.js';
import { attempt, type Closing } from '../base/promises.js';
import { ArrayFeed } from '../engine/feed.js';
import { Hub } from '../engine/hub.js';
import { type AnyIterator, IteratorFeed } from '../engine/iterator-feed.js';
import type { Recipe } from '../engine/recipe.js';

export type OneShotRecipe = Recipe & {
  /** Closes the source if nobody has begun to read it. */
  discard(): Closing;
  /** Set by `borrow`. It wraps the iterator so that a read which a borrower left pending is delivered first. */
  resume?(iterator: AnyIterator<unknown>): AnyIterator<unknown>;
};

const recipes = new WeakMap<object, OneShotRecipe>();

/** Reads through `getReader`, which can cancel in the middle of a read. The stream's own iterator cannot. */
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
 * A source that can be read only once, such as a generator object or a stream. All who read the same object share one
 * run, through whatever pipeline, so that each gets every value. A later run fails if the first did, and is otherwise
 * empty. The exception is an object whose `iterate` gives a fresh iterator, which is read again.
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
    const feed = new IteratorFeed(recipe.resume?.(iterator!) ?? iterator!, wake, !(Symbol.iterator in source));
    latest = feed;
    return feed;
  });
  const recipe: OneShotRecipe = {
    name,
    open: (wake, context) => hub.open(wake, context),
    discard() {
      if (iterator) return undefined;
      return attempt(() => {
        iterator = iterate();
        return iterator.return?.();
      });
    },
    onUnread() {
      if (!isStream || iterator || (source as ReadableStream).locked) return undefined;
      latest = { outcome: failure(new Error(`The ${name} was closed unread by an earlier run`)) };
      return recipe.discard();
    },
  };
  recipes.set(source, recipe);
  return recipe;
}
