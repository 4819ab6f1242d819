import { NONE } from '../engine/marks.js';
import type { Recipe, Step, StepControl, Test } from '../engine/recipe.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import { Stream } from '../stream/stream.js';

/** What a step gives to leave a value out, and what a stream with no current value has. */
export const NOTHING: typeof NONE = NONE;
export type Nothing = typeof NOTHING;

/** An operator that maps each value to at most one. `start` makes the step, with its state, for each run. */
export function step<In, Out>(
  name: string,
  source: Source<In>,
  start: (control: StepControl) => Step<In, Out> | Test<In & Out>,
): Stream<Out> {
  return new Stream(withStep(resolve(name, source), start, name));
}

export function withStep<In, Out>(
  input: Recipe<In>,
  start: (control: StepControl) => Step<In, Out> | Test<In & Out>,
  name?: string,
): Recipe<Out> {
  return { name, inputs: [input], step: start };
}

/** The step that passes the first `quantity` values, and never asks for one more. */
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

/** `transform` gives its callback the value alone. One that must also hear of a stop has its own step under this key. */
export const OWN_STEP: unique symbol = Symbol.for('pullrx.step');
