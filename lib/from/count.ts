import { expectCount, expectFinite, expectOptions } from '../base/checks.js';
import { view } from '../engine/recipe.js';
import { counted } from '../kit/feeds.js';
import { Stream } from '../stream/stream.js';
import { paceChecks, paced, type PaceOptions } from './paced.js';

/** Options of `From.count`. */
export interface CountOptions extends PaceOptions {
  /** How many numbers. Default: no end. */
  amount?: number | undefined;
  /** The first number. Default: 0. */
  offset?: number | undefined;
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
  const numbers = counted(amount, index => offset + index);
  return new Stream(view(paced(numbers, interval, true), { name: 'From.count', signal }));
}
