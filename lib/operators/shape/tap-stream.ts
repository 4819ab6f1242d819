import { isFunction, refuse } from '../../base/checks.js';
import { after } from '../../base/promises.js';
import { step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** Something that values can be put into. */
export interface Settable<T> {
  /** Emits a value to all current readers. Throws after `dispose`. */
  set(value: T): void;
}

/**
 * Passes values on unchanged, and also gives each to `target.set`. The target is not disposed at the end.
 *
 * @example
 * const latest = Rx.From.number();
 * await Rx.toArray(Rx.tapStream([1, 2], latest)); // => [1, 2]
 * latest.last(); // => 2
 */
export function tapStream<T>(source: Source<T>, target: Settable<NoInfer<T>>): Stream<T> {
  if (!isFunction(target?.set)) refuse('tapStream', 'target', 'a stream with set', target);
  return step<T, T>('tapStream', source, () => value => after(target.set(value), () => value));
}
