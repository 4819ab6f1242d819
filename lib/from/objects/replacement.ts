// How a value that was given to `rx` gets into the live object. The value is copied, and no part that it replaces is
// written to. A live part stays in use only where the value holds that part's own snapshot.
import { isEqual } from './comparison.js';
import {
  type Container,
  DEEPEST,
  deepCopy,
  differingKeys,
  fieldOf,
  getterOf,
  gettersOf,
  isContainer,
  isSameKind,
  putField,
  shallowCopy,
  tryFieldOf,
} from './data.js';
import type { Snapshots } from './snapshots.js';

/** The keys under which `next` is unlike `before`. An equal value is no change, unless it has moved there. */
export function keysToWrite(before: Container, next: Container): string[] {
  const keys = differingKeys(before, next);
  const displaced = new Set(keys.map(key => fieldOf(before, key)).filter(isContainer));
  return keys.filter(key => {
    if (!Object.hasOwn(next, key) || displaced.has(next[key] as Container)) return true;
    return !Object.hasOwn(before, key) || !isEqual(before[key], next[key]);
  });
}

/** One change that is made through `rx`. */
export class Replacement {
  /** The new containers that are being filled, by the given one that each stands for. A cycle leads back to these. */
  readonly #ancestors: Map<Container, Container>;
  /** The live parts that have moved, or have handed their fields on. A second heir would share those with the first. */
  readonly #spent = new Set<unknown>();
  readonly #snapshots: Snapshots;

  /** `live` is the container that is written to, and `next` is what it is to equal. */
  constructor(snapshots: Snapshots, live: Container, next: Container) {
    this.#snapshots = snapshots;
    this.#ancestors = new Map([[next, live]]);
  }

  /** What to put into `live`, whose snapshot is `before`, under each of `keys` that `next` has. */
  fields(live: Container, before: Container, next: Container, keys: string[]): Map<string, unknown> {
    const displaced = new Map(keys.map(key => [fieldOf(before, key), tryFieldOf(live, key)]));
    const kept = keys.filter(key => Object.hasOwn(next, key));
    const moved = new Map<string, unknown>();
    for (const key of kept) {
      const part = displaced.get(next[key]);
      if (!isSameKind(part, next[key])) continue;
      displaced.delete(next[key]);
      this.#spent.add(part);
      moved.set(key, part);
    }
    return new Map(
      kept.map(key => [key, moved.get(key) ?? this.#value(tryFieldOf(live, key), fieldOf(before, key), next[key])]),
    );
  }

  #value(live: unknown, before: unknown, next: unknown): unknown {
    if (!isContainer(next)) return next;
    const ancestors = this.#ancestors;
    const canInherit = isSameKind(live, next) && isSameKind(before, next) && !this.#spent.has(live);
    if (!canInherit || ancestors.has(next) || ancestors.size >= DEEPEST) return this.#copy(next);
    this.#spent.add(live);
    return this.#heirOf(live as Container, before as Container, next);
  }

  /** A deep copy of `next`, in which each part that came from `rx` or `proxy` has its getters again. */
  #copy(next: Container): Container {
    const copies = new Map(this.#ancestors);
    const result = deepCopy(next, copies);
    for (const [original, copy] of copies) {
      if (this.#ancestors.has(original)) continue;
      for (const [key, getter] of this.#snapshots.gettersBehind(original) ?? [])
        Object.defineProperty(copy, key, getter);
    }
    return result;
  }

  /** A copy of `next` that has the live parts of `live`, for the fields that stay as they were. */
  #heirOf(live: Container, before: Container, next: Container): Container {
    const given = shallowCopy(next);
    const heir = shallowCopy(given);
    const changed = new Set(differingKeys(before, given));
    // An object that the user made, such as `{ ...row }`, does not say where it came from. It takes over the getters of
    // the part that it replaces, except where it has a value of its own.
    const getters =
      this.#snapshots.gettersBehind(next) ?? new Map([...gettersOf(live)].filter(([key]) => !changed.has(key)));
    this.#ancestors.set(next, heir);
    const replacements = this.fields(
      live,
      before,
      given,
      [...changed].filter(key => !getters.has(key)),
    );
    for (const key of Object.keys(given)) {
      if (getters.has(key)) Object.defineProperty(heir, key, getters.get(key)!);
      else if (replacements.has(key)) putField(heir, key, replacements.get(key));
      else if (!getterOf(live, key)) putField(heir, key, live[key]);
      else if (isContainer(given[key])) putField(heir, key, this.#copy(given[key]));
    }
    this.#ancestors.delete(next);
    return heir;
  }
}
