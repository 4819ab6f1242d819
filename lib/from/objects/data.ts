// State is plain objects and arrays. Anything else in it is one value, which is never looked into or copied.
import { type Check, isPlainObject, refuse } from '../../base/checks.js';

export type Container = Record<string, unknown>;

export const isContainer = (value: unknown): value is Container => Array.isArray(value) || isPlainObject(value);

export const expectContainer: Check = (name, parameter, value) => {
  if (!isContainer(value)) refuse(name, parameter, 'a plain object or an array, not an instance of a class', value);
};

export function shallowCopy(container: Container): Container {
  if (Array.isArray(container)) return container.slice() as unknown as Container;
  // For an object with thousands of fields, this is several times as quick as spreading.
  const copy: Container = Object.getPrototypeOf(container) ? {} : Object.create(null);
  for (const key of Object.keys(container)) putField(copy, key, container[key]);
  for (const key of Object.getOwnPropertySymbols(container)) Reflect.set(copy, key, Reflect.get(container, key));
  return copy;
}

export const hasField = (value: unknown, key: string): value is Container =>
  isContainer(value) && Object.hasOwn(value, key);

export const fieldOf = (value: unknown, key: string): unknown => (hasField(value, key) ? value[key] : undefined);

export const valueAt = (root: unknown, keys: readonly string[]): unknown => keys.reduce(fieldOf, root);

/** Assigning to `__proto__` would change the prototype. */
export function putField(container: Container, key: string, value: unknown): void {
  if (key !== '__proto__') container[key] = value;
  else Object.defineProperty(container, key, { value, writable: true, enumerable: true, configurable: true });
}

/**
 * A deep copy that keeps cycles. `copies` has the parts that are copied already, and `visit` gives what stands for each
 * part that is met.
 */
export function deepCopy(
  root: Container,
  copies: Pick<WeakMap<Container, Container>, 'get' | 'set'> = new WeakMap(),
  visit = (parent: Container, key: string): unknown => parent[key],
): Container {
  const unfilled: Container[] = [];
  const copyOf = (original: Container): Container => {
    if (!copies.get(original)) {
      copies.set(original, shallowCopy(original));
      unfilled.push(original);
    }
    return copies.get(original)!;
  };
  const result = copyOf(root);
  for (const original of unfilled) {
    const copy = copies.get(original)!;
    for (const key of Object.keys(original))
      if (isContainer(copy[key])) putField(copy, key, copyOf(visit(original, key) as Container));
  }
  return result;
}
