import { expectFunction } from '../../core/checks.js';
import { after, type MaybePromise } from '../../core/promises.js';
import type { Source } from '../../core/source.js';
import { step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';

/**
 * Emits the running result of `fn(previous, value)`, starting from `initial`, which is not emitted itself.
 *
 * @example
 * await Rx.toArray(Rx.scan(['a', 'b'], (text, letter) => text + letter, '>')); // => ['>a', '>ab']
 */
export function scan<T, R>(source: Source<T>, fn: (previous: R, value: T) => MaybePromise<R>, initial: R): Stream<R> {
  expectFunction('scan', 'fn', fn);
  return step<T, R>('scan', source, () => {
    let previous = initial;
    const keep = (result: R): R => (previous = result);
    return value => after(fn(previous, value), keep);
  });
}
