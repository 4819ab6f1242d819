import { expectFinite, expectOptions, expectQuantity } from '../../base/checks.js';
import { StreamHub } from '../../engine/shared.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { branch, type BranchOptions } from './branch.js';

/** Options of `split`. */
export interface SplitOptions extends BranchOptions {
  /** How many branches. Default: 2. */
  quantity?: number | undefined;
}

/**
 * Splits one run of the source into branches that each get every value. The slowest branch that is being read sets the
 * pace. The source is closed once every branch has ended, so `dispose` any branch that you will not read.
 *
 * @example
 * const [first, second] = Rx.split([1, 2]);
 * await Rx.toArray(first); // => [1, 2]
 * await Rx.toArray(second); // => [1, 2]
 */
export function split<T>(source: Source<T>, options: SplitOptions = {}): Stream<T>[] {
  const input = resolve('split', source);
  expectOptions('split', options, { quantity: expectQuantity, buffer: expectQuantity });
  const { quantity = 2 } = options;
  expectFinite('split', 'quantity', quantity);
  const hub = new StreamHub(input);
  return Array.from({ length: quantity }, () => new Stream(branch('split', hub, input, options)));
}
