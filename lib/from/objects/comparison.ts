import { type Container, DEEPEST, differingKeys, isSameKind, putField, shallowCopy } from './data.js';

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

/** A new state, and how it differs from the one before. */
export interface Revision {
  state: Container;
  differences: Difference[];
}

const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === '[object Date]';

export const isSame = (a: unknown, b: unknown): boolean =>
  a === b || Object.is(a, b) || (isDate(a) && isDate(b) && Object.is(+a, +b));

/** The state that `make` builds with the help of `Differences`, and what differs in it. */
export function revisionOf(make: (differences: Differences) => Container): Revision {
  let differences = new Differences();
  let state = make(differences);
  // That a part has moved from another container is only known once that container has been compared too.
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

/** Finds what differs between an old state and a new one. It never looks into a part that both have in one place. */
export class Differences {
  readonly found: Difference[] = [];
  /** For each new part, the old parts that it has been compared with, and what came of that. */
  readonly #compared = new Map<Container, Map<Container, Container | undefined>>();
  /** Old parts whose place has gone, or has been given to another value. */
  readonly #displaced: Set<unknown>;
  /** New parts for which something else was given: an old part that is equal, or a copy that holds such parts. */
  readonly #substituted: unknown[] = [];
  #cycles = 0;

  /** `moved` has the parts that are known beforehand to have left their place. */
  constructor(moved: unknown[] = []) {
    this.#displaced = new Set(moved);
  }

  /** The parts that went from one place to another, and lost their identity on the way. */
  findMoved(): unknown[] {
    return this.#substituted.filter(part => this.#displaced.has(part));
  }

  /** Gives what `parent[key]` should become: `next`, with each part that did not change taken from the old value. */
  field(parent: Container, keys: string[], next: unknown): unknown {
    const cycles = this.#cycles;
    const key = keys.at(-1)!;
    if (parent[key] !== next) this.#displace(parent[key]);
    const value = this.#field(parent, keys, next);
    // A part of a cycle was judged without the rest of that cycle, so the verdict does not hold for another field.
    if (this.#cycles > cycles) this.#compared.clear();
    return value;
  }

  /** The same as `field`, for a value that is known to have had a predecessor. */
  value(previous: unknown, keys: string[], next: unknown): unknown {
    if (isSame(previous, next)) return previous;
    if (!isSameKind(previous, next) || keys.length >= DEEPEST) {
      this.found.push({ keys, previous, value: next, state: 'change' });
      return next;
    }
    const substituted = this.#substituted.length;
    const value = this.#compareOnce(previous as Container, keys, next as Container);
    if (this.#displaced.has(next)) {
      // A part that has only moved stays as it is, and so does all that it holds.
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
    this.#cycles++;
    const value = results.get(previous) ?? previous;
    if (value !== previous) this.found.push({ keys, previous, value, state: 'change' });
    return value;
  }

  #compare(previous: Container, keys: string[], next: Container): Container {
    const foundBefore = this.found.length;
    const cycles = this.#cycles;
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
    // Arrays with holes can differ in nothing else.
    if (this.found.length === foundBefore && Array.isArray(next) && previous.length !== next.length) {
      this.found.push({ keys: [...keys, 'length'], previous: previous.length, value: next.length, state: 'change' });
    }
    if (this.found.length === foundBefore) return previous;
    // An old part of a cycle would lead back to the old state.
    return this.#cycles > cycles ? next : result;
  }
}
