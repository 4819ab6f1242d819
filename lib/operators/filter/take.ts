import { expectCount } from '../../core/checks.js';
import type { Step, StepControl } from '../../core/recipe.js';
import type { Source } from '../../core/source.js';
import { step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';

/**
 * The first `quantity` values. The one after them is never asked for.
 *
 * @example
 * await Rx.toArray(Rx.take(Rx.From.count(), 2)); // => [0, 1]
 */
export function take<T>(source: Source<T>, quantity: number): Stream<T> {
  expectCount('take', 'quantity', quantity);
  return step('take', source, taking<T>(quantity));
}

export const taking =
  <T>(quantity: number) =>
  (control: StepControl): Step<T, T> => {
    let left = quantity;
    if (left === 0) control.finish();
    return value => {
      if (--left === 0) control.finish();
      return value;
    };
  };
