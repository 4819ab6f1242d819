import { isFunction, refuse } from '../base/checks.js';
import { type Recipe, view } from '../engine/recipe.js';
import { Stream } from '../stream/stream.js';
import { loanOf } from './loan.js';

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
  return new Stream(view(loanOf(iterator) as Recipe<Awaited<T>>));
}
