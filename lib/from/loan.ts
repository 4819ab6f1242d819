import { rethrow } from '../base/outcome.js';
import type { Feed, Wake } from '../engine/feed.js';
import { type AnyIterator, IteratorFeed } from '../engine/iterator-feed.js';
import { WAIT } from '../engine/marks.js';
import type { Recipe } from '../engine/recipe.js';
import { shared } from '../engine/shared.js';
import type { OneShotRecipe } from '../stream/one-shot.js';
import { recognise } from '../stream/resolve.js';

const loans = new WeakMap<object, Recipe>();

/** A recipe that reads `iterator` and never closes it. If the iterator throws, later readers get that error too. */
export function loanOf(iterator: AnyIterator<unknown>): Recipe {
  if (loans.has(iterator)) return loans.get(iterator)!;
  let latestFeed: IteratorFeed<unknown> | undefined;
  /** The result of a `next()` that no reader has taken yet. Whoever reads the iterator next gets it first. */
  let leftover: ReturnType<AnyIterator<unknown>['next']> | undefined;
  const next: AnyIterator<unknown>['next'] = () => {
    leftover ??= iterator.next();
    return leftover;
  };
  // A reader that is given the iterator itself, without `borrow`, must get the leftover too.
  (recognise(iterator) as OneShotRecipe).resume = own => ({
    next() {
      const result = leftover ?? own.next();
      leftover = undefined;
      return result;
    },
    return: () => own.return?.(),
  });

  const open = (wake: Wake): Feed<unknown> => {
    rethrow(latestFeed?.outcome);
    const feed = new IteratorFeed({ next }, wake, !(Symbol.iterator in iterator));
    latestFeed = feed;
    return {
      poll() {
        const value = feed.poll();
        if (value !== WAIT) leftover = undefined;
        return value;
      },
      close: () => feed.close(),
    };
  };
  loans.set(iterator, shared({ open }, 'borrow'));
  return loans.get(iterator)!;
}
