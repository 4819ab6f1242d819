import { expectAnything, expectOptions } from '../../core/checks.js';
import { withLast } from '../../core/last.js';
import { NONE, type None } from '../../core/marks.js';
import { resolve } from '../../core/resolve.js';
import type { Source } from '../../core/source.js';
import { withStep } from '../../core/steps.js';
import type { StreamWithLast } from '../../core/stream.js';

/** Options of `withValue`. */
export interface WithValueOptions<Initial> {
  /** What `last()` gives until a value has passed. */
  initial: Initial;
}

/**
 * Adds `last()`: the latest value that has passed on its way to any reader.
 *
 * @example
 * const numbers = Rx.withValue([1, 2], { initial: 0 });
 * numbers.last(); // => 0
 * await Rx.toArray(numbers);
 * numbers.last(); // => 2
 */
export function withValue<T, Initial = T>(
  source: Source<T>,
  options: WithValueOptions<Initial>,
): StreamWithLast<T, T | Initial> {
  expectOptions('withValue', options, { initial: expectAnything });
  // An `initial` of another type is only ever seen through `last()`, whose type allows for it.
  let current = (options.initial === undefined ? NONE : options.initial) as T | None;
  const recipe = withStep<T, T>(resolve('withValue', source), () => value => (current = value));
  return withLast(recipe, () => current);
}
