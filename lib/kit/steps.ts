import { NONE } from '../engine/marks.js';
import { RECIPE, type Recipe, type Step, type StepControl, type Test } from '../engine/recipe.js';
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

/** The same as `step`, on recipes. With no `name`, the step is no stage of its own. */
export function withStep<In, Out>(
  input: Recipe<In>,
  start: (control: StepControl) => Step<In, Out> | Test<In & Out>,
  name?: string,
): Recipe<Out> {
  return { name, inputs: [input], step: start };
}

/** Gives a stream that has just been made the name of its `callback`, which `monitor` reports. */
export function labelled<S extends Stream<unknown>>(callback: { name: string }, stream: S): S {
  stream[RECIPE].label = callback.name;
  return stream;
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

/**
 * `transform` passes its callback no signal. A callback that must hear of a stop, as the one from `retrying` must, has
 * a step under this key, and `transform` runs that instead.
 */
export const OWN_STEP: unique symbol = Symbol.for('pullrx.step');
