import { refuse } from '../../base/checks.js';
import { type Difference, isSame } from './comparison.js';
import { type Container, fieldOf, isContainer, valueAt } from './data.js';

/** Objects that a path does not lead into. */
type Opaque =
  Date | RegExp | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | ((...parameters: never[]) => unknown);

type Keys<T> = T extends readonly unknown[] ? `${number}` : `${keyof T & (string | number)}`;

type Child<T, Key> = T extends readonly unknown[]
  ? Key extends keyof T
    ? T[Key]
    : T[number]
  : Key extends keyof T
    ? T[Key]
    : Key extends `${infer Index extends keyof T & number}`
      ? T[Index]
      : never;

/** The paths of `T`, such as `'points.0.x'`. Past five levels, any string is accepted. */
export type FieldPath<T, Depth extends unknown[] = []> = unknown extends T
  ? string
  : Depth['length'] extends 5
    ? T extends object
      ? string
      : never
    : T extends Opaque
      ? never
      : T extends object
        ? Keys<T> extends infer Key
          ? Key extends string
            ? Key | `${Key}.${FieldPath<Child<T, Key>, [...Depth, 0]>}`
            : never
          : never
        : never;

/** The type at a path of `T`. */
export type FieldAt<T, Path extends string> = unknown extends T
  ? T
  : Path extends `${infer Key}.${infer Rest}`
    ? FieldAt<Child<NonNullable<T>, Key>, Rest>
    : Child<NonNullable<T>, Path>;

/** What a handler of `onField` gets. */
export interface FieldChange<Value = unknown> {
  /** The path that the pattern matched. */
  fieldName: string;
  pattern: string;
  /** What is at that path now. */
  value: Value;
}

/** The containers on a path, from `root` down to the field's parent. Throws if `updateField` cannot write there. */
export function parentsOf(root: Container | undefined, keys: string[]): Container[] {
  const path = keys.join('.');
  const parents = [root];
  for (const key of keys.slice(0, -1)) parents.push(fieldOf(parents.at(-1), key) as Container);
  const missing = parents.findIndex(parent => !isContainer(parent));
  if (missing >= 0) {
    const parent = missing ? `"${keys.slice(0, missing).join('.')}"` : 'the object';
    refuse('updateField', `${parent}, a parent of "${path}",`, 'a plain object or an array', parents[missing]);
  }
  const parent = parents.at(-1);
  const key = keys.at(-1)!;
  if (key === '__proto__' || key === '') {
    refuse('updateField', 'path', 'one that ends in the name of a field', path, RangeError);
  }
  if (Array.isArray(parent) && !(/^(0|[1-9]\d*)$/.test(key) && Number(key) <= parent.length)) {
    refuse('updateField', 'path', `one that ends in an index from 0 to ${parent.length}`, path, RangeError);
  }
  return parents as Container[];
}

/** Returns a function that finds the fields which match `pattern` and have changed, or contain a change. */
export function fieldMatcher(pattern: string): (state: unknown, differences: Difference[]) => FieldChange[] {
  const escaped = (text: string): string => text.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*');
  const parts = pattern.split('.').map(part => new RegExp(`^${escaped(part)}$`, 's'));
  const keysOf = (value: unknown): string[] => (isContainer(value) ? Object.keys(value) : []);

  function* matches(keys: string[], previous: unknown, value: unknown): Generator<string[]> {
    if (!keys.every((key, index) => parts[index]?.test(key) ?? true)) return;
    if (keys.length >= parts.length) {
      yield keys.slice(0, parts.length);
      return;
    }
    // The change is above the pattern's fields, as when `a` is added and the pattern is `a.x`. Look for them inside it.
    for (const key of new Set([...keysOf(value), ...keysOf(previous)])) {
      const [before, after] = [fieldOf(previous, key), fieldOf(value, key)];
      if (!isSame(before, after)) yield* matches([...keys, key], before, after);
    }
  }
  return (state, differences) => {
    const found = differences.flatMap(({ keys, previous, value }) => [...matches(keys, previous, value)]);
    const distinct = new Map(found.map(keys => [keys.join('.'), keys]));
    return [...distinct].map(([fieldName, keys]) => ({ fieldName, pattern, value: valueAt(state, keys) }));
  };
}
