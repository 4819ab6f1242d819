import { expectCount, expectFinite, expectOptions } from '../core/checks.js';
import type { Feed } from '../core/feed.js';
import { END } from '../core/marks.js';
import { view } from '../core/recipe.js';
import { Stream } from '../core/stream.js';
import { paceChecks, paced, type PaceOptions } from './paced.js';

/** Options of `From.count`. */
export interface CountOptions extends PaceOptions {
  /** How many numbers. Default: no end. */
  amount?: number;
  /** The first number. Default: 0. */
  offset?: number;
}

/**
 * Counts up in ones.
 *
 * @example
 * await Rx.toArray(Rx.From.count({ amount: 3, offset: 1 })); // => [1, 2, 3]
 */
export function count(options: CountOptions = {}): Stream<number> {
  expectOptions('From.count', options, { ...paceChecks, amount: expectCount, offset: expectFinite });
  const { amount = Infinity, offset = 0, interval, signal } = options;
  const open = (): Feed<number> => {
    let index = 0;
    return { poll: () => (index < amount ? offset + index++ : END) };
  };
  return new Stream(view(paced({ open }, interval, true), { signal }));
}
