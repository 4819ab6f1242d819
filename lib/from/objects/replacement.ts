// Builds what to store in the live object for a value that was given to `rx`. The value is copied, and the parts that
// it replaces are not written to. A live part is reused only where the value holds that part's own snapshot.
import { isEqual } from './comparison.js';
import {
  type Container,
  DEEPEST,
  deepCopy,
  differingKeys,
  fieldOf,
  getterOf,
  type Getters,
  gettersOf,
  isContainer,
  isSameKind,
  putField,
  shallowCopy,
  tryFieldOf,
} from './data.js';
import type { Snapshots } from './snapshots.js';

/** The keys to write or delete to turn `before` into `next`. An equal value is skipped, unless it has moved there. */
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
  /** Maps each given container that we are inside to its copy, so that a cycle in the value becomes one in the copy. */
  readonly #ancestors: Map<Container, Container>;
  /** Live parts that were moved, or whose fields were reused. A second reuse would make two places share parts. */
  readonly #reused = new Set<unknown>();
  readonly #snapshots: Snapshots;
  /**
   * Whether the whole value is an earlier state. Only then do its parts get their getters back. A part that is put
   * somewhere else, such as in a history, must keep its values, and its getters might read the current state.
   */
  readonly #isUndo: boolean;

  /** `live` is the container that is written to, and `next` is the value that it should have. */
  constructor(snapshots: Snapshots, live: Container, next: Container) {
    this.#snapshots = snapshots;
    this.#isUndo = snapshots.isSnapshot(next);
    this.#ancestors = new Map([[next, live]]);
  }

  /** The value to store in `live` for each of `keys` that `next` has. `before` is the snapshot of `live`. */
  fields(live: Container, before: Container, next: Container, keys: string[]): Map<string, unknown> {
    // The live part behind each snapshot that leaves its key. If `next` has that snapshot elsewhere, the part moves.
    const displaced = new Map(keys.map(key => [fieldOf(before, key), tryFieldOf(live, key)]));
    const kept = keys.filter(key => Object.hasOwn(next, key));
    const moved = new Map<string, unknown>();
    for (const key of kept) {
      const part = displaced.get(next[key]);
      if (!isSameKind(part, next[key])) continue;
      displaced.delete(next[key]);
      this.#reused.add(part);
      moved.set(key, part);
    }
    return new Map(
      kept.map(key => [key, moved.get(key) ?? this.#value(tryFieldOf(live, key), fieldOf(before, key), next[key])]),
    );
  }

  #value(live: unknown, before: unknown, next: unknown): unknown {
    if (!isContainer(next)) return next;
    const ancestors = this.#ancestors;
    const canReuse = isSameKind(live, next) && isSameKind(before, next) && !this.#reused.has(live);
    if (!canReuse || ancestors.has(next) || ancestors.size >= DEEPEST) return this.#copy(next);
    this.#reused.add(live);
    return this.#copyReusing(live as Container, before as Container, next);
  }

  /** A deep copy of `next`. In an undo, each part has its getters again. */
  #copy(next: Container): Container {
    const copies = new Map(this.#ancestors);
    const result = deepCopy(next, copies);
    if (!this.#isUndo) return result;
    for (const [original, copy] of copies) {
      if (this.#ancestors.has(original)) continue;
      const getters = this.#snapshots.gettersBehind(original) ?? [];
      for (const [key, getter] of getters) Object.defineProperty(copy, key, getter);
    }
    return result;
  }

  /** A copy of `next` that reuses the parts of `live` for the fields that have not changed. */
  #copyReusing(live: Container, before: Container, next: Container): Container {
    const given = shallowCopy(next);
    const copy = shallowCopy(given);
    const changed = new Set(differingKeys(before, given));
    const getters = this.#gettersFor(next, live, changed);
    this.#ancestors.set(next, copy);
    const replacements = this.fields(
      live,
      before,
      given,
      [...changed].filter(key => !getters.has(key)),
    );
    for (const key of Object.keys(given)) {
      if (getters.has(key)) Object.defineProperty(copy, key, getters.get(key)!);
      else if (replacements.has(key)) putField(copy, key, replacements.get(key));
      else if (!getterOf(live, key)) putField(copy, key, live[key]);
      else if (isContainer(given[key])) putField(copy, key, this.#copy(given[key]));
    }
    this.#ancestors.delete(next);
    return copy;
  }

  /** The getters for the copy of `next` that replaces `live`. `changed` has the keys whose values differ. */
  #gettersFor(next: Container, live: Container, changed: Set<string>): Getters {
    const earlier = this.#snapshots.gettersBehind(next);
    if (earlier && this.#isUndo) return earlier;
    // A getter stays unless the user gave the field another value. What the same getter gave earlier does not count.
    const kept = [...gettersOf(live)].filter(([key, { get }]) => !changed.has(key) || earlier?.get(key)?.get === get);
    return new Map(kept);
  }
}
