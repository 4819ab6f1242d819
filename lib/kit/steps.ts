import type { Feed } from '../engine/feed.js';
import { END, type End, NONE } from '../engine/marks.js';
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

/** The recipe of the values that `produce` gives for 0, 1, 2 and so on, up to `amount`. */
export function counted<T>(amount: number, produce: (index: number) => T): Recipe<T> {
  return {
    open() {
      let index = 0;
      return { poll: () => (index < amount ? produce(index++) : END) };
    },
  };
}

/** A feed of what `take` gives, for as long as `holds`. */
export const whilst = <T>(holds: () => boolean, take: () => T): Feed<T> => ({ poll: () => (holds() ? take() : END) });

/** A feed of the values of each list in turn. */
export class ListsFeed<T> implements Feed<T> {
  readonly #lists: (readonly T[])[];
  #list: readonly T[] = [];
  #index = 0;

  constructor(lists: (readonly T[])[]) {
    this.#lists = lists.reverse();
  }

  poll(): T | End {
    while (this.#index === this.#list.length) {
      if (!this.#lists.length) return END;
      this.#list = this.#lists.pop()!;
      this.#index = 0;
    }
    return this.#list[this.#index++];
  }
}
