import { refuse } from '../../base/checks.js';
import type { Recipe } from '../../engine/recipe.js';
import { outputOf, readOutput } from '../../stream/apply.js';
import { BUILT_IN, recognise } from '../../stream/resolve.js';
import { type Operator, publish } from '../../stream/stream.js';

/**
 * What `pipe` makes of `input` and `operator`, for one run. Since there is no other run, a user's operator can be
 * called now. If it has only added steps, it then needs no second run around it, which would double the memory of a
 * key.
 */
export function appliedTo<T, R>(input: Recipe<T>, operator: Operator<T, R>): Recipe<R> {
  if (BUILT_IN in operator) {
    const result = operator(publish(input));
    if (!(Symbol.asyncIterator in result)) refuse('perKey', "the operator's result", 'one stream', result);
    return recognise(result) as Recipe<R>;
  }
  const output = outputOf('perKey', operator, publish(input)) as Recipe<R>;
  if (!input.runs && feedOf(output) === input) return output;
  return { inputs: [input], open: (wake, context) => readOutput(output, input, wake, context) };
}

/** The recipe that a run of `last` gets its values from, before its steps. */
function feedOf(last: Recipe): Recipe {
  let recipe = last;
  while (!recipe.open) recipe = recipe.inputs![0];
  return recipe;
}
