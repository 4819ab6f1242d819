import { type Check, expectAnything, expectKey, expectOptions, isObject, refuse } from '../../base/checks.js';
import type { Step } from '../../engine/recipe.js';
import { NOTHING, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** Options of `field`: what to emit instead when the field is `undefined`. */
export interface FieldOptions<Key extends PropertyKey, Fallback> {
  /** An object whose field of the same name is tried first. */
  fallbackObject?: ({ readonly [Name in Key]?: Fallback } & object) | undefined;
  /** Used if `fallbackObject` has no value for the field either. */
  fallbackFieldValue?: Fallback;
}

/** The names that `field` accepts for values of type `T`. */
export type FieldName<T> = unknown extends T ? PropertyKey : T extends object ? keyof T : never;

/** What `field` emits for values of type `T`. */
export type FieldOf<T, Key> = unknown extends T
  ? T
  : T extends object
    ? Key extends keyof T
      ? Exclude<Awaited<T[Key]>, undefined>
      : never
    : never;

/**
 * One field of each value. Where it is `undefined` and there is no fallback, nothing is emitted.
 *
 * @example
 * await Rx.toArray(Rx.field([{ x: 1 }, {}], 'x', { fallbackFieldValue: 0 })); // => [1, 0]
 */
export function field<T, Key extends FieldName<T>, Fallback = never>(
  source: Source<T>,
  name: Key,
  options: FieldOptions<Key, Fallback> = {},
): Stream<FieldOf<T, Key> | Fallback> {
  expectKey('field', 'name', name);
  expectOptions('field', options, { fallbackObject: expectObject, fallbackFieldValue: expectAnything });
  const { fallbackObject, fallbackFieldValue } = options;
  const pick = (value: unknown): unknown => {
    let found = isObject(value) ? value[name] : undefined;
    if (found === undefined) found = fallbackObject?.[name];
    if (found === undefined) found = fallbackFieldValue;
    return found === undefined ? NOTHING : found;
  };
  return step('field', source, () => pick as Step<T, FieldOf<T, Key> | Fallback>);
}

const expectObject: Check = (name, parameter, value) => {
  if (!isObject(value)) refuse(name, parameter, 'an object', value);
};
