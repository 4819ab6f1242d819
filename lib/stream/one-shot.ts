import { failure, type Outcome, rethrow } from '../base/outcome.js';
import { attempt, type Closing } from '../base/promises.js';
import { ArrayFeed, type Wake } from '../engine/feed.js';
import { Hub } from '../engine/hub.js';
import { type AnyIterator, IteratorFeed } from '../engine/iterator-feed.js';
import type { Recipe, Run } from '../engine/recipe.js';

export type OneShotRecipe = Recipe & {
  /** Closes the source if nobody has begun to read it. */
  discard(): Closing;
};

/** A `next` that was pending when a borrower left. Its value belongs to whoever reads the iterator next. */
export const leftovers = new WeakMap<object, ReturnType<AnyIterator<unknown>['next']>>();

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

function withLeftover(source: object, iterator: AnyIterator<unknown>): AnyIterator<unknown> {
  if (!leftovers.has(source)) return iterator;
  const first = [leftovers.get(source)!];
  leftovers.delete(source);
  return { next: () => first.pop() ?? iterator.next(), return: () => iterator.return?.() };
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
  prepare?: () => void,
): OneShotRecipe {
  if (recipes.has(source)) return recipes.get(source)!;
  prepare?.();
  let iterator: AnyIterator<unknown> | undefined;
  let latest: { outcome?: Outcome } | undefined;
  const hub = new Hub(wake => {
    rethrow(latest?.outcome);
    const previous = iterator;
    if (!(isStream && previous)) iterator = iterate();
    if (iterator === previous) return new ArrayFeed([]);
    const feed = new IteratorFeed(withLeftover(source, iterator!), wake, !(Symbol.iterator in source));
    latest = feed;
    return feed;
  });
  const discard = (): Closing => (iterator ? undefined : attempt(() => (iterator = iterate()).return?.()));
  const onUnread = (): Closing => {
    if (!isStream || iterator || (source as ReadableStream).locked) return undefined;
    latest = { outcome: failure(new Error(`The ${name} was closed unread, when an earlier run was over`)) };
    return discard();
  };
  const recipe = { name, open: (wake: Wake, run: Run) => hub.open(wake, run), drains: true, discard, onUnread };
  recipes.set(source, recipe);
  return recipe;
}
