import { expectAnything, expectOptions } from '../../base/checks.js';
import { withLast } from '../../kit/last.js';
import { NOTHING, type Nothing, withStep } from '../../kit/steps.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import type { StreamWithLast } from '../../stream/stream.js';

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
  let current = (options.initial === undefined ? NOTHING : options.initial) as T | Nothing;
  const keep = (value: T): T => {
    current = value;
    return value;
  };
  const recipe = withStep<T, T>(resolve('withValue', source), () => keep, 'withValue');
  return withLast(recipe, () => current);
}
