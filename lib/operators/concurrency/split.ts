import { expectFinite, expectOptions, expectQuantity } from '../../core/checks.js';
import { hubOf } from '../../core/hub.js';
import { resolve } from '../../core/resolve.js';
import type { Source } from '../../core/source.js';
import { Stream } from '../../core/stream.js';
import { branch, type BranchOptions } from './branch.js';

/** Options of `split`. */
export interface SplitOptions extends BranchOptions {
  /** How many branches. Default: 2. */
  quantity?: number;
}

/**
 * Branches that each get every value of one run. Those being read set the pace. The source is closed once every branch
 * has ended, so `dispose` one that you will not read.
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
  const hub = hubOf(input);
  return Array.from({ length: quantity }, () => new Stream(branch(hub, input, options)));
}
