// A state is made of containers: plain objects and arrays. A container inside a state is also called a part.
// Anything else, such as a `Map`, is treated as a single value and is never looked into or copied.
import { type Check, isPlainObject, refuse } from '../../base/checks.js';

export type Container = Record<string, unknown>;

/** A container nested deeper than this is treated as a single value, so that recursion cannot overflow the stack. */
export const DEEPEST = 256;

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

const hasField = (value: unknown, key: string): value is Container => isContainer(value) && Object.hasOwn(value, key);

export const getterOf = (container: Container, key: string): unknown =>
  Object.getOwnPropertyDescriptor(container, key)?.get;

/** The descriptors of a container's getters, by key. */
export type Getters = ReadonlyMap<string, PropertyDescriptor>;

const NO_GETTERS: Getters = /* @__PURE__ */ new Map();

/** Arrays are not searched for getters, because searching a long one would slow every change. */
export function gettersOf(container: Container): Getters {
  const keys = Array.isArray(container) ? [] : Object.keys(container).filter(key => getterOf(container, key));
  if (!keys.length) return NO_GETTERS;
  return new Map(keys.map(key => [key, { ...Object.getOwnPropertyDescriptor(container, key), configurable: true }]));
}

export const fieldOf = (value: unknown, key: string): unknown => (hasField(value, key) ? value[key] : undefined);

/** Like `fieldOf`, but a getter that throws gives `undefined`, as it does in a snapshot. */
export function tryFieldOf(value: unknown, key: string): unknown {
  try {
    return fieldOf(value, key);
  } catch {
    return undefined;
  }
}

export const valueAt = (root: unknown, keys: readonly string[]): unknown => keys.reduce(fieldOf, root);

/** Sets a field. A key of `__proto__` makes an ordinary field, where an assignment would change the prototype. */
export function putField(container: Container, key: string, value: unknown): void {
  if (key !== '__proto__') container[key] = value;
  else Object.defineProperty(container, key, { value, writable: true, enumerable: true, configurable: true });
}

/** The fields that hold a container. No getter is run. */
export function containersIn(part: Container): [string, Container][] {
  const keys = Object.keys(part).filter(key => !getterOf(part, key) && isContainer(part[key]));
  return keys.map(key => [key, part[key] as Container]);
}

/** A shallow copy that keeps getters as getters, and is not frozen. */
export function writableCopy(part: Container): Container {
  const copy: Container = Array.isArray(part) ? Array(part.length) : Object.create(Object.getPrototypeOf(part));
  for (const key of Reflect.ownKeys(part)) {
    if (Object.hasOwn(copy, key)) continue;
    const descriptor = { ...Object.getOwnPropertyDescriptor(part, key), configurable: true };
    Object.defineProperty(copy, key, 'value' in descriptor ? { ...descriptor, writable: true } : descriptor);
  }
  return copy;
}

/** Whether `array` has neither holes nor named fields, so that a loop over its indices finds every field. */
const isDense = (array: unknown): array is unknown[] =>
  Array.isArray(array) && Object.values(array).length === array.length && !array.includes(undefined);

/** The keys that were added or changed, followed by those that were removed. Values are compared with `!==`. */
export function differingKeys(previous: Container, next: Container): string[] {
  if (isDense(previous) && isDense(next)) {
    // Listing the keys of a long array makes a string of each index, which costs many times what this loop does.
    const keys: string[] = [];
    const length = Math.max(previous.length, next.length);
    for (let index = 0; index < length; index++) if (previous[index] !== next[index]) keys.push(String(index));
    return keys;
  }
  const keys = Object.keys(next).filter(key => !Object.hasOwn(previous, key) || previous[key] !== next[key]);
  for (const key of Object.keys(previous)) if (!Object.hasOwn(next, key)) keys.push(key);
  return keys;
}

/** Whether both are arrays, or both are plain objects. */
export const isSameKind = (a: unknown, b: unknown): boolean =>
  isContainer(a) && isContainer(b) && Array.isArray(a) === Array.isArray(b);

/**
 * A deep copy that keeps cycles. `copies` maps each original to its copy, and is filled in as we go. A part that is in
 * it beforehand is not copied: its entry is used instead.
 */
export function deepCopy(root: Container, copies = new Map<Container, Container>()): Container {
  const unfilled: Container[] = [];
  const copyOf = (original: Container): Container => {
    if (!copies.has(original)) {
      const copy = shallowCopy(original);
      copies.set(original, copy);
      unfilled.push(copy);
    }
    return copies.get(original)!;
  };
  const result = copyOf(root);
  for (const copy of unfilled) {
    for (const [key, value] of Object.entries(copy)) if (isContainer(value)) putField(copy, key, copyOf(value));
  }
  return result;
}
