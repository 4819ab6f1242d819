import { isFunction, refuse } from '../core/checks.js';
import type { Feed, Wake } from '../core/feed.js';
import { shared } from '../core/hub.js';
import { type AnyIterator, IteratorFeed } from '../core/iterator-feed.js';
import { END, type End, WAIT, type Wait } from '../core/marks.js';
import { leftovers } from '../core/one-shot.js';
import { type Recipe, view } from '../core/recipe.js';
import { Stream } from '../core/stream.js';

/**
 * Reads from an iterator and leaves it open, so that you can take a header and then read on. If a reader leaves in the
 * middle of a read, that value goes to the next pullrx reader of the iterator.
 *
 * @example
 * const rows = ['name', 'Oslo', 'Lima'].values();
 * await Rx.takeNextValue(Rx.borrow(rows)); // => 'name'
 * await Rx.toArray(rows); // => ['Oslo', 'Lima']
 */
export function borrow<T>(
  iterator: AsyncIterator<T, unknown, undefined> | Iterator<T, unknown, undefined>,
): Stream<Awaited<T>> {
  if (!isFunction(iterator?.next)) refuse('borrow', 'iterator', 'an iterator, with a next method', iterator);
  const recipe = loans.get(iterator) ?? shared({ open: wake => lend(iterator, wake) });
  loans.set(iterator, recipe);
  return new Stream(view(recipe as Recipe<Awaited<T>>));
}

const loans = new WeakMap<object, Recipe>();

function lend<T>(iterator: AnyIterator<T>, wake: Wake): Feed<T> {
  // A read stays among the leftovers until its value has been handed on.
  const next = (): ReturnType<AnyIterator<T>['next']> => {
    if (!leftovers.has(iterator)) leftovers.set(iterator, iterator.next());
    return leftovers.get(iterator) as ReturnType<AnyIterator<T>['next']>;
  };
  const feed = new IteratorFeed({ next }, wake, !(Symbol.iterator in iterator));
  return {
    poll() {
      let value: T | End | Wait = END;
      try {
        return (value = feed.poll());
      } finally {
        if (value !== WAIT) leftovers.delete(iterator);
      }
    },
    close: () => feed.close(),
  };
}
