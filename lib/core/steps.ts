import type { Recipe, Step, StepControl, Test } from './recipe.js';
import { resolve } from './resolve.js';
import type { Source } from './source.js';
import { Stream } from './stream.js';

/** An operator that maps each value to at most one. `start` makes the step, with its state, for each run. */
export function step<In, Out>(
  name: string,
  source: Source<In>,
  start: (control: StepControl) => Step<In, Out> | Test<In & Out>,
): Stream<Out> {
  return new Stream(withStep(resolve(name, source), start));
}

export function withStep<In, Out>(
  input: Recipe<In>,
  start: (control: StepControl) => Step<In, Out> | Test<In & Out>,
): Recipe<Out> {
  return { inputs: [input], step: start };
}

/** `transform` gives its callback the value alone. One that must also hear of a stop has its own step here. */
export const ownSteps = new WeakMap<object, (control: StepControl) => Step<never, unknown>>();
