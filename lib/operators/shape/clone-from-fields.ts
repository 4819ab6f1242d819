import { isFunction, isObject } from '../../base/checks.js';
import type { Step } from '../../engine/recipe.js';
import { step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** `T` without its methods. */
export type Fields<T> = T extends object
  ? { -readonly [Key in keyof T as T[Key] extends (...parameters: never[]) => unknown ? never : Key]: T[Key] }
  : T;

/**
 * Copies each value into a plain object: its own fields and its inherited getters, without methods. Use it for DOM
 * events, whose fields are inherited getters, which a spread leaves out. A value that is not an object passes
 * unchanged.
 *
 * @example
 * const [copy] = await Rx.toArray(Rx.cloneFromFields([new Event('tick')]));
 * copy.type; // => 'tick'
 */
export function cloneFromFields<T>(source: Source<T>): Stream<Fields<T>> {
  return step('cloneFromFields', source, () => clone as Step<T, Fields<T>>);
}

function clone(value: unknown): unknown {
  if (!isObject(value)) return value;
  const names = new Set(Object.keys(value));
  // The root prototype is left out: its only getter is `__proto__`.
  let prototype = Object.getPrototypeOf(value);
  while (prototype && Object.getPrototypeOf(prototype)) {
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) if (get) names.add(name);
    prototype = Object.getPrototypeOf(prototype);
  }
  // Assigning a field named `__proto__` would set the copy's prototype. `fromEntries` keeps it an ordinary field.
  return Object.fromEntries([...names].map(name => [name, value[name]]).filter(([, field]) => !isFunction(field)));
}
