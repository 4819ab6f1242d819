import { rethrow } from '../base/outcome.js';
import type { Feed, Wake } from '../engine/feed.js';
import { type AnyIterator, IteratorFeed } from '../engine/iterator-feed.js';
import { WAIT } from '../engine/marks.js';
import type { Recipe } from '../engine/recipe.js';
import { shared } from '../engine/shared.js';
import type { OneShotRecipe } from '../stream/one-shot.js';
import { recognise } from '../stream/resolve.js';

const loans = new WeakMap<object, Recipe>();

/** An iterator as a source that is never closed. Like any that is read once, it fails again after it has failed. */
export function loanOf(iterator: AnyIterator<unknown>): Recipe {
  if (loans.has(iterator)) return loans.get(iterator)!;
  let latest: IteratorFeed<unknown> | undefined;
  /** A read whose value has not been handed on. It belongs to whoever reads the iterator next. */
  const leftover: ReturnType<AnyIterator<unknown>['next']>[] = [];
  const next = (): (typeof leftover)[0] => (leftover[0] ??= iterator.next());
  (recognise(iterator) as OneShotRecipe).resume = own => ({
    next: () => leftover.pop() ?? own.next(),
    return: () => own.return?.(),
  });

  const open = (wake: Wake): Feed<unknown> => {
    rethrow(latest?.outcome);
    const feed = (latest = new IteratorFeed({ next }, wake, !(Symbol.iterator in iterator)));
    return {
      poll() {
        const value = feed.poll();
        if (value !== WAIT) leftover.pop();
        return value;
      },
      close: () => feed.close(),
    };
  };
  loans.set(iterator, shared({ open }, 'borrow'));
  return loans.get(iterator)!;
}
