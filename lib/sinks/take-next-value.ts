import { expectInterval, type Interval } from '../base/interval.js';
import type { Source } from '../stream/source.js';
import { collect } from './to-array.js';

/**
 * The next value of a source. Rejects if the source ends first, or with a `TimeoutError` after `maximumWait`.
 *
 * @example
 * await Rx.takeNextValue(['a', 'b']); // => 'a'
 */
export function takeNextValue<T>(source: Source<T>, maximumWait: Interval = Infinity): Promise<T> {
  expectInterval('takeNextValue', 'maximumWait', maximumWait);
  return collect('takeNextValue', source, { limit: 1, maximumWait, underThreshold: 'throw' }).then(([value]) => value);
}
