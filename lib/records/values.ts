import type { Recipe, Step } from '../engine/recipe.js';
import { withStep } from '../kit/steps.js';
import type { Format } from './format.js';

/** The values of `records`, which are counted from the first. The result is the stage called `name`. */
export function valuesOf<R, T>(records: Recipe<R>, { toValue }: Format<R, T>, name: string, label: string): Recipe<T> {
  if (!toValue) return { ...(records as unknown as Recipe<T>), name };
  const start = (): Step<R, T> => {
    let line = 0;
    return record => toValue(record, ++line, label);
  };
  return { ...withStep(records, start, name), onDispose: records.onDispose };
}
