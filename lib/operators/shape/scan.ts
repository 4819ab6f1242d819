import { expectFunction } from '../../base/checks.js';
import { after, type MaybePromise } from '../../base/promises.js';
import { labelled, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/**
 * Emits the running result of `fn(previous, value)`, starting from `initial`, which is not emitted itself.
 *
 * @example
 * await Rx.toArray(Rx.scan(['a', 'b'], (text, letter) => text + letter, '>')); // => ['>a', '>ab']
 */
export function scan<T, R>(source: Source<T>, fn: (previous: R, value: T) => MaybePromise<R>, initial: R): Stream<R>;
/** Emits the first value, and then the running result of `fn(previous, value)`. */
export function scan<T>(source: Source<T>, fn: (previous: T, value: T) => MaybePromise<T>): Stream<T>;
export function scan<T>(source: Source<T>, fn: (previous: T, value: T) => MaybePromise<T>, ...initial: T[]): Stream<T> {
  expectFunction('scan', 'fn', fn);
  const stream = step<T, T>('scan', source, () => {
    let started = initial.length > 0;
    let [previous] = initial;
    const keep = (result: T): T => {
      previous = result;
      return result;
    };
    return value => {
      if (started) return after(fn(previous, value), keep);
      started = true;
      return keep(value);
    };
  });
  return labelled(fn, stream);
}
