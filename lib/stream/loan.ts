import { rethrow } from '../base/outcome.js';
import type { Feed, Wake } from '../engine/feed.js';
import { shared } from '../engine/hub.js';
import { type AnyIterator, IteratorFeed } from '../engine/iterator-feed.js';
import { WAIT } from '../engine/marks.js';
import type { Recipe } from '../engine/recipe.js';
import { leftovers } from './one-shot.js';

const loans = new WeakMap<object, Recipe>();

/** An iterator as a source that is never closed. Like any that is read once, it fails again after it has failed. */
export function loanOf(iterator: AnyIterator<unknown>): Recipe {
  let latest: IteratorFeed<unknown> | undefined;
  // A read stays among the leftovers until its value has been handed on.
  const next = (): ReturnType<AnyIterator<unknown>['next']> => {
    if (!leftovers.has(iterator)) leftovers.set(iterator, iterator.next());
    return leftovers.get(iterator)!;
  };
  const open = (wake: Wake): Feed<unknown> => {
    rethrow(latest?.outcome);
    const feed = (latest = new IteratorFeed({ next }, wake, !(Symbol.iterator in iterator)));
    return {
      poll() {
        const value = feed.poll();
        if (value !== WAIT) leftovers.delete(iterator);
        return value;
      },
      close: () => feed.close(),
    };
  };
  if (!loans.has(iterator)) loans.set(iterator, shared({ open }, 'borrow'));
  return loans.get(iterator)!;
}
