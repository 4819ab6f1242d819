import { type Closing, handled, ignore, isThenable } from '../base/promises.js';
import type { Recipe } from '../engine/recipe.js';
import type { OneShotRecipe } from '../stream/one-shot.js';
import { recognise, resolve } from '../stream/resolve.js';
import type { Source, ValueOf } from '../stream/source.js';
import { generate, type Values } from './generate.js';
import { Inlet } from './input.js';
import type { Scope } from './scope.js';

/** What `flatten` emits for a value of type `T`, and `flatMap` for a promise of one. */
export type Flat<T> = T extends string | ((...parameters: never[]) => unknown)
  ? T
  : [ValueOf<T>] extends [never]
    ? T extends Iterable<unknown>
      ? never
      : T
    : ValueOf<T>;

/** The values that come of returning `R` to `flatMap`, `switchMap` or `catchError`. */
export type InnerValue<R> =
  R extends AsyncIterable<infer T> ? T : R extends PromiseLike<infer T> ? Flat<T> : ValueOf<R>;

/** An object that is a source stands for its values. Anything else, a string too, stands for itself. */
export function opened<T>(value: T): Recipe<Flat<T>> {
  return (recognise(value) ?? recognise([value])) as Recipe<Flat<T>>;
}

/** Closes a file or a response that came too late to be read. */
export const discard = (recipe: Recipe): Closing => (recipe as Partial<OneShotRecipe>).discard?.();

/** The source that a callback returned. A promise is awaited, and gives either a source or the one value. */
export function inner<R extends Source<unknown>>(scope: Scope, name: string, result: R): Recipe<InnerValue<R>> {
  if (!isThenable(result) || Symbol.asyncIterator in result) {
    const recipe = resolve(name, result, "fn's result") as Recipe<InnerValue<R>>;
    if (scope.stopped) discard(recipe);
    return recipe;
  }
  const arriving = handled(Promise.resolve(result).then(opened)) as Promise<Recipe<InnerValue<R>>>;
  if (scope.stopped) arriving.then(discard, ignore);
  return generate(undefined, async function* (own): Values<InnerValue<R>> {
    const recipe = await arriving;
    if (own.stopped) discard(recipe);
    yield own.all(new Inlet(own, recipe));
  });
}
