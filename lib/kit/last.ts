import { type None, NONE } from '../engine/marks.js';
import type { Recipe } from '../engine/recipe.js';
import { Stream, type StreamWithLast } from '../stream/stream.js';

export const currentOf = <T>(recipe: Recipe<T>): T | None => (recipe.current ? recipe.current() : NONE);

/** A stream whose `last()` returns what `current` gives, with `undefined` for `NOTHING`. `Last` is the type of that. */
export function withLast<T, Last = T>(recipe: Recipe<T>, current: () => T | None): StreamWithLast<T, Last> {
  recipe.current = current;
  const last = (): Last => {
    const value = current();
    return (value === NONE ? undefined : value) as Last;
  };
  return Object.assign(new Stream(recipe), { last });
}
