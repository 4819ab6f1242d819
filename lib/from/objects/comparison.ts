import { type Container, isContainer, putField, shallowCopy } from './data.js';

/** One difference between two states. */
export interface Change {
  /** The keys that lead to it, joined by dots. */
  path: string;
  previous: unknown;
  value: unknown;
  state: 'change' | 'added' | 'removed';
}

/** A change with its keys apart, since a key can hold a dot. */
export type Difference = Omit<Change, 'path'> & { keys: string[] };

/** What lies deeper counts as one value, so that a long chain cannot overflow the stack. */
const DEEPEST = 256;

const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === '[object Date]';

export const isSame = (a: unknown, b: unknown): boolean =>
  a === b || Object.is(a, b) || (isDate(a) && isDate(b) && Object.is(+a, +b));

/** Finds what differs between an old state and a new one. It never looks into a part that both have. */
export class Differences {
  readonly found: Difference[] = [];
  /** For each new part, the old parts that it has been compared with, and what came of that. */
  readonly #compared = new Map<Container, Map<Container, Container | undefined>>();
  #cycles = 0;

  /** Gives what `parent[key]` should become: `next`, with each part that did not change taken from the old value. */
  field(parent: Container, keys: string[], next: unknown): unknown {
    const key = keys.at(-1)!;
    if (Object.hasOwn(parent, key)) return this.value(parent[key], keys, next);
    this.found.push({ keys, previous: undefined, value: next, state: 'added' });
    return next;
  }

  value(previous: unknown, keys: string[], next: unknown): unknown {
    if (isSame(previous, next)) return previous;
    let value = next;
    if (
      isContainer(previous) &&
      isContainer(next) &&
      Array.isArray(previous) === Array.isArray(next) &&
      keys.length < DEEPEST
    ) {
      const results = this.#compared.get(next) ?? new Map<Container, Container | undefined>();
      this.#compared.set(next, results);
      if (!results.has(previous)) {
        results.set(previous, undefined);
        results.set(previous, this.#container(previous, keys, next));
        return results.get(previous);
      }
      // It is still being compared, or it is in two places.
      this.#cycles++;
      value = results.get(previous);
      if (!value || value === previous) return previous;
    }
    this.found.push({ keys, previous, value, state: 'change' });
    return value;
  }

  #container(previous: Container, keys: string[], next: Container): Container {
    const [before, cycles] = [this.found.length, this.#cycles];
    let result = next;
    for (const key of Object.keys(next)) {
      if (Object.hasOwn(previous, key) && previous[key] === next[key]) continue;
      const value = this.field(previous, [...keys, key], next[key]);
      if (value === next[key]) continue;
      if (result === next) result = shallowCopy(next);
      putField(result, key, value);
    }
    for (const key of Object.keys(previous)) {
      if (!Object.hasOwn(next, key))
        this.found.push({ keys: [...keys, key], previous: previous[key], value: undefined, state: 'removed' });
    }
    // Arrays with holes can differ in nothing else.
    if (this.found.length === before && Array.isArray(next) && previous.length !== next.length) {
      this.found.push({ keys: [...keys, 'length'], previous: previous.length, value: next.length, state: 'change' });
    }
    // An old part of a cycle would lead back to the old state.
    return this.found.length === before ? previous : this.#cycles > cycles ? next : result;
  }
}
