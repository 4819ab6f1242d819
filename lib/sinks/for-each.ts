import { expectFunction, expectOptions, expectSignal } from '../base/checks.js';
import { ignore } from '../base/promises.js';
import { consume, type SinkOptions } from '../bridge/consume.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';

/**
 * Calls `fn` with each value, and resolves at the end. A promise from `fn` is awaited before the next read.
 *
 * @example
 * const seen: number[] = [];
 * await Rx.forEach([1, 2], n => seen.push(n));
 * seen; // => [1, 2]
 */
export function forEach<T>(source: Source<T>, fn: (value: T) => unknown, options: SinkOptions = {}): Promise<void> {
  expectFunction('forEach', 'fn', fn);
  expectOptions('forEach', options, { signal: expectSignal });
  return consume(resolve('forEach', source), fn, options.signal).then(ignore);
}
