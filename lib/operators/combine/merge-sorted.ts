import { describe, expectFunction, isObject, refuse } from '../../base/checks.js';
import { Heap } from '../../base/heap.js';
import { handleIfPromise } from '../../base/promises.js';
import type { Recipe } from '../../engine/recipe.js';
import { generate, type Values } from '../../kit/generate.js';
import { Inlet } from '../../kit/inlet.js';
import type { Scope } from '../../kit/scope.js';
import { labelled } from '../../kit/steps.js';
import type { ValueOf } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { resolveList, type SourceList } from './inputs.js';

/** Less than 0 if `a` comes first, more than 0 if `b` does, and 0 for a tie, as for an array's `sort`. */
export type Comparison<T> = (a: T, b: T) => number;

/** The next value of one source. */
interface Head<T> {
  readonly index: number;
  readonly input: Inlet<T>;
  value: T;
}

/**
 * Merges sorted sources into one sorted stream, holding one value of each. Ties go to the earlier source. If a source
 * is out of order, the stream fails with an error that names that source.
 *
 * @example
 * await Rx.toArray(Rx.mergeSorted([[1, 4], [2, 3]], (a, b) => a - b)); // => [1, 2, 3, 4]
 */
export function mergeSorted<Sources extends SourceList>(
  sources: Sources,
  compare: Comparison<ValueOf<Sources[number]>>,
): Stream<ValueOf<Sources[number]>> {
  const inputs = resolveList('mergeSorted', sources) as Recipe<ValueOf<Sources[number]>>[];
  expectFunction('mergeSorted', 'compare', compare);
  const stream = new Stream(generate('mergeSorted', scope => interleave(scope, inputs, checked(compare)), inputs));
  return labelled(compare, stream);
}

async function* interleave<T>(scope: Scope, recipes: Recipe<T>[], compare: Comparison<T>): Values<T> {
  const inputs = recipes.map(recipe => new Inlet(scope, recipe));
  const heads = new Heap<Head<T>>((a, b) => (compare(a.value, b.value) || a.index - b.index) < 0);
  // Starts all the first reads, so that they overlap.
  for (const input of inputs) input.ready();
  for (const [index, input] of inputs.entries())
    if (await input.wait()) heads.push({ index, input, value: input.take() });

  while (heads.least) {
    const head = heads.pop();
    const { index, input, value } = head;
    yield value;
    if (!input.ready() && !(await input.wait())) continue;
    scope.throwIfStopped();
    head.value = input.take();
    if (compare(value, head.value) > 0) {
      const fault = `${describe(head.value)} came after ${describe(value)}`;
      // The earlier value has gone out by now, so the comparison also sees what later stages did to it.
      const hint = isObject(value) ? '. If a later stage changes the values, have it change a copy' : '';
      throw new RangeError(`mergeSorted: sources[${index}] is out of order: ${fault}${hint}`);
    }
    heads.push(head);
  }
}

/** Refuses a result such as a boolean, a promise or `NaN`, which would silently give a wrong order. */
function checked<T>(compare: Comparison<T>): Comparison<T> {
  return (a, b) => {
    const result = compare(a, b);
    if (typeof result === 'number' && !Number.isNaN(result)) return result;
    handleIfPromise(result);
    return refuse('mergeSorted', "compare's result", 'a number', result);
  };
}
