import { all, generate } from '../../core/generate.js';
import type { OneShotRecipe } from '../../core/one-shot.js';
import { isThenable } from '../../core/promises.js';
import type { Recipe } from '../../core/recipe.js';
import { resolve } from '../../core/resolve.js';
import type { Source, ValueOf } from '../../core/source.js';
import { type Flat, opened } from '../shape/flatten.js';

/** The values that come of returning `R` to `flatMap`, `switchMap` or `catchError`. */
export type InnerValue<R> =
  R extends AsyncIterable<infer T> ? T : R extends PromiseLike<infer T> ? Flat<T> : ValueOf<R>;

/** The source that a callback returned. A promise is awaited, and gives either a source or the one value. */
export function inner<R extends Source<unknown>>(name: string, result: R): Recipe<InnerValue<R>> {
  if (!isThenable(result) || Symbol.asyncIterator in result)
    return resolve(name, result, "fn's result") as Recipe<InnerValue<R>>;
  return generate(async function* (scope) {
    const value = await result;
    const recipe = opened(value);
    // A file or a response that arrives after the stop will never be read, so it is closed here.
    scope.hold({ close: () => (recipe as Partial<OneShotRecipe>).discard?.() });
    yield all(scope.open(recipe as Recipe<InnerValue<R>>));
  });
}
