import { isFunction } from './checks.js';
import { ArrayFeed } from './feed.js';
import { Hub } from './hub.js';
import { type AnyIterator, IteratorFeed } from './iterator-feed.js';
import { attempt, type Closing, ignore } from './promises.js';
import type { Recipe } from './recipe.js';

/** An iterator object, a Node stream or a Web stream: something that can be read only once. */
export type OneShot = Partial<AnyIterator<unknown> & AsyncIterable<unknown>> & {
  getReader?(): ReadableStreamDefaultReader<unknown>;
  on?(event: 'error', listener: () => void): unknown;
  destroy?(): unknown;
  pipe?: unknown;
};

export type OneShotRecipe = Recipe & {
  /** Closes the source if nobody has begun to read it. */
  discard(): Closing;
};

export const isOneShot = (source: OneShot): boolean =>
  isFunction(source.getReader) ||
  (isFunction(source.next) && !('subscribe' in source)) ||
  (isFunction(source.pipe) && isFunction(source.destroy) && Symbol.asyncIterator in source);

/** A `next` that was pending when a borrower left. Its value belongs to whoever reads the iterator next. */
export const leftovers = new WeakMap<object, ReturnType<AnyIterator<unknown>['next']>>();

const recipes = new WeakMap<object, OneShotRecipe>();

function iteratorOf(source: OneShot): AnyIterator<unknown> {
  if (source.getReader) {
    // Unlike the stream's own iterator, a reader can cancel in the middle of a read.
    const reader = source.getReader();
    return {
      async next() {
        const result = await reader.read();
        if (result.done) reader.releaseLock();
        return result as IteratorResult<unknown>;
      },
      return: () => reader.cancel().finally(() => reader.releaseLock()),
    };
  }
  if (source.next && !leftovers.has(source)) return source as AnyIterator<unknown>;
  const iterator = source.next ? (source as AnyIterator<unknown>) : source[Symbol.asyncIterator]!();
  let first = leftovers.get(source);
  leftovers.delete(source);
  return {
    next() {
      const result = first ?? iterator.next();
      first = undefined;
      return result;
    },
    return() {
      if (!source.next) source.destroy!();
      return iterator.return?.();
    },
  };
}

/** All who read the same object, through whatever pipeline, share one run, so that values are never dealt out. */
export function oneShot(source: OneShot): OneShotRecipe {
  let recipe = recipes.get(source);
  if (!recipe) {
    // A Node stream can fail before its turn comes. It keeps the error for its reader, if the event has a listener.
    if (!source.next) source.on?.('error', ignore);
    let unread = true;
    const take = (): AnyIterator<unknown> | undefined => {
      const iterator = unread ? iteratorOf(source) : undefined;
      unread = false;
      return iterator;
    };
    const hub = new Hub(wake => {
      const iterator = take();
      return iterator ? new IteratorFeed(iterator, wake, !(Symbol.iterator in source)) : new ArrayFeed([]);
    });
    recipe = { open: wake => hub.open(wake), drains: true, discard: () => attempt(() => take()?.return?.()) };
    recipes.set(source, recipe);
  }
  return recipe;
}
