import { isDate } from '../../base/checks.js';
import { type Container, DEEPEST, differingKeys, isSameKind, putField, shallowCopy } from './data.js';

/** One difference between two states. */
export interface Change {
  /** The keys that lead to it, joined by dots. */
  path: string;
  previous: unknown;
  value: unknown;
  state: 'change' | 'added' | 'removed';
}

/** A `Change` whose path is a list of keys, because a key can contain a dot. */
export type Difference = Omit<Change, 'path'> & { keys: string[] };

/** A new state, and how it differs from the one before. */
export interface Revision {
  state: Container;
  differences: Difference[];
}

export const isSame = (a: unknown, b: unknown): boolean =>
  a === b || Object.is(a, b) || (isDate(a) && isDate(b) && Object.is(+a, +b));

/** Calls `make` to build a new state, and collects the differences that it finds. `make` may be called twice. */
export function revisionOf(make: (differences: Differences) => Container): Revision {
  let differences = new Differences();
  let state = make(differences);
  // A part may be compared in its new place before we see that it has left its old one. If so, compare again.
  const moved = differences.findMoved();
  if (moved.length) {
    differences = new Differences(moved);
    state = make(differences);
  }
  return { state, differences: differences.found };
}

/** Whether two values are equal at every depth. */
export function isEqual(a: unknown, b: unknown): boolean {
  const differences = new Differences();
  differences.value(a, [], b);
  return !differences.found.length;
}

/**
 * Finds what differs between an old state and a new one, and builds a result that reuses the old parts which are equal.
 * A part that is the same object at the same path in both is not looked into.
 */
export class Differences {
  readonly found: Difference[] = [];
  /** The result for each pair, by new part and then by old part. It is `undefined` while the pair is being compared. */
  readonly #compared = new Map<Container, Map<Container, Container | undefined>>();
  /** Old parts whose key was removed or now holds another value. */
  readonly #displaced: Set<unknown>;
  /** New parts that the result does not use. It has an equal old part instead, or a copy that holds such old parts. */
  readonly #substituted: unknown[] = [];
  /** How often a pair was met again, through a cycle or because it is in two places. */
  #repeats = 0;

  /** `moved` has the parts that are known beforehand to have left their place. */
  constructor(moved: unknown[] = []) {
    this.#displaced = new Set(moved);
  }

  /** The parts that moved to another place, but were substituted there and so lost their identity. */
  findMoved(): unknown[] {
    return this.#substituted.filter(part => this.#displaced.has(part));
  }

  /** Returns `next`, with its unchanged parts taken from the field of `parent` that the last of `keys` names. */
  field(parent: Container, keys: string[], next: unknown): unknown {
    const repeatsBefore = this.#repeats;
    const key = keys.at(-1)!;
    if (parent[key] !== next) this.#displace(parent[key]);
    const value = this.#field(parent, keys, next);
    // Results inside a cycle assumed that the rest of the cycle was unchanged, so the next field cannot reuse them.
    if (this.#repeats > repeatsBefore) this.#compared.clear();
    return value;
  }

  /** Like `field`, but is given the old value, so it never reports the field itself as added. */
  value(previous: unknown, keys: string[], next: unknown): unknown {
    if (isSame(previous, next)) return previous;
    if (!isSameKind(previous, next) || keys.length >= DEEPEST) {
      this.found.push({ keys, previous, value: next, state: 'change' });
      return next;
    }
    const substituted = this.#substituted.length;
    const value = this.#compareOnce(previous as Container, keys, next as Container);
    if (this.#displaced.has(next)) {
      // A part that has only moved keeps its identity, and so do the parts in it.
      this.#substituted.length = substituted;
      return next;
    }
    if (value !== next) this.#substituted.push(next);
    return value;
  }

  #displace(value: unknown): void {
    if (typeof value === 'object') this.#displaced.add(value);
  }

  #field(parent: Container, keys: string[], next: unknown): unknown {
    const key = keys.at(-1)!;
    if (Object.hasOwn(parent, key)) return this.value(parent[key], keys, next);
    this.found.push({ keys, previous: undefined, value: next, state: 'added' });
    return next;
  }

  #compareOnce(previous: Container, keys: string[], next: Container): Container {
    const results = this.#compared.get(next) ?? new Map<Container, Container | undefined>();
    this.#compared.set(next, results);
    if (!results.has(previous)) {
      results.set(previous, undefined);
      results.set(previous, this.#compare(previous, keys, next));
      return results.get(previous)!;
    }
    // The pair is still being compared, or it is in two places.
    this.#repeats++;
    const value = results.get(previous) ?? previous;
    if (value !== previous) this.found.push({ keys, previous, value, state: 'change' });
    return value;
  }

  #compare(previous: Container, keys: string[], next: Container): Container {
    const foundBefore = this.found.length;
    const repeatsBefore = this.#repeats;
    let result = next;
    const differing = differingKeys(previous, next);
    for (const key of differing) this.#displace(previous[key]);
    for (const key of differing) {
      if (!Object.hasOwn(next, key)) {
        this.found.push({ keys: [...keys, key], previous: previous[key], value: undefined, state: 'removed' });
        continue;
      }
      const value = this.#field(previous, [...keys, key], next[key]);
      if (Object.is(value, next[key])) continue;
      if (result === next) result = shallowCopy(next);
      putField(result, key, value);
    }
    // Two arrays with holes can have the same fields and different lengths.
    if (this.found.length === foundBefore && Array.isArray(next) && previous.length !== next.length) {
      this.found.push({ keys: [...keys, 'length'], previous: previous.length, value: next.length, state: 'change' });
    }
    if (this.found.length === foundBefore) return previous;
    // Inside a cycle we reuse no old parts, because they would point back into the old state.
    return this.#repeats > repeatsBefore ? next : result;
  }
}
