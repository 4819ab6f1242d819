import { isObject } from '../../base/checks.js';
import { failure, type Outcome } from '../../base/outcome.js';
import { isSame } from './comparison.js';
import {
  type Container,
  differingKeys,
  type Getters,
  gettersOf,
  isContainer,
  putField,
  shallowCopy,
  writableCopy,
} from './data.js';

/** The record that `Snapshots` keeps for one container of the live object. */
class Part {
  readonly live: Container;
  /** The fields of `live` at the latest snapshot, with a `Part` in place of each container. */
  fields: Container = {};
  snapshot?: Container;
  getters?: Getters;
  /** The keys whose getters threw at the latest snapshot. */
  throwing?: Set<PropertyKey>;
  /** Whether `live` or anything in it may have changed since `snapshot`. A stale part's holders are stale too. */
  stale = true;
  /** The parts that have this one as a field, each with the number of such fields. */
  readonly holders = new Map<Part, number>();

  constructor(live: Container) {
    this.live = live;
  }
}

/** Takes snapshots of an object that is changed in place. A snapshot shares its unchanged parts with the one before. */
export class Snapshots {
  readonly #parts = new WeakMap<Container, Part>();
  /** A getter can depend on anything, so these parts are read again for every snapshot. */
  readonly #withGetters = new Set<Part>();
  /** Every part of every snapshot, with the getters that gave it values. */
  readonly #taken = new WeakMap<Container, Getters | undefined>();
  readonly #unwrap: (value: Container) => Container;
  readonly #root: Part;
  /** Containers that a getter changed through a proxy while a snapshot was being taken. */
  readonly #changedByGetters = new Set<Container>();
  #reading = false;
  #failure?: Outcome;

  constructor(root: Container, unwrap: (value: Container) => Container) {
    this.#unwrap = unwrap;
    this.#root = this.#partOf(root);
  }

  /** Whether `value` is in a snapshot, and so must never change. */
  isSnapshot(value: Container): boolean {
    return this.#taken.has(value);
  }

  /** The getters that gave a snapshot its values. Returns `undefined` if `value` is not a snapshot. */
  gettersBehind(value: Container): Getters | undefined {
    return this.#taken.get(value);
  }

  /** Whether `value` was in the live object at the latest snapshot. */
  isLive(value: Container): boolean {
    return !!this.#parts.get(value)?.snapshot;
  }

  /** Whether `take` is under way, so that the caller is one of the getters that it runs. */
  get isReading(): boolean {
    return this.#reading;
  }

  /** Whether a new snapshot is needed. False while one is being taken, so that `take` never calls itself. */
  get isDue(): boolean {
    return this.#root.stale && !this.#reading;
  }

  /** Marks `live` and its holders as stale. The root is always marked, since a getter may read a removed part. */
  outdate(live: Container): void {
    if (this.#reading) {
      this.#changedByGetters.add(live);
      return;
    }
    const parts = [this.#root, this.#parts.get(live)];
    for (const part of parts) {
      if (!part || part.stale) continue;
      part.stale = true;
      for (const holder of part.holders.keys()) parts.push(holder);
    }
  }

  /** Marks `live` as stale if its own fields were changed behind the proxy. If not, it keeps its snapshot. */
  outdateIfChanged(live: Container): void {
    const part = this.#parts.get(live);
    if (part && !part.stale && this.#hasChanged(part)) this.outdate(live);
  }

  #hasChanged(part: Part): boolean {
    const { live, fields } = part;
    const snapshot = part.snapshot!;
    // A getter may be run only while a snapshot is being taken.
    if (gettersOf(live).size) return true;
    if (Array.isArray(live) && live.length !== snapshot.length) return true;
    return differingKeys(snapshot, live).some(key => {
      if (!Object.hasOwn(live, key) || !Object.hasOwn(snapshot, key)) return true;
      const field = fields[key];
      if (field instanceof Part) return field.live !== this.#unwrap(live[key] as Container);
      return !isSame(snapshot[key], live[key]);
    });
  }

  take(): Container {
    this.#refresh();
    // A getter may have changed a part that was already read, for example by sorting it. We repeat only once, because
    // such a getter writes every time it runs.
    if (this.#changedByGetters.size) this.#refresh();
    return this.#root.snapshot!;
  }

  /** Returns the error of a getter that has begun to throw since the previous call, if there is one. */
  takeFailure(): Outcome | undefined {
    const outcome = this.#failure;
    this.#failure = undefined;
    return outcome;
  }

  /** Gives each stale part a new snapshot. */
  #refresh(): void {
    for (const { live } of this.#withGetters) this.outdate(live);
    for (const live of this.#changedByGetters) this.outdate(live);
    this.#changedByGetters.clear();
    // Reading runs the user's code, so nothing is stored until all has been read.
    let read: Map<Part, Container>;
    this.#reading = true;
    try {
      read = this.#readStale();
    } finally {
      this.#reading = false;
    }
    const dropped = [...read].flatMap(([part, fields]) => this.#relink(part, fields));
    this.#releaseUnreachable(dropped);

    for (const [part, fields] of read) {
      part.getters = gettersOf(part.live);
      if (part.getters.size) this.#withGetters.add(part);
      else this.#withGetters.delete(part);
      this.#keep(part, shallowCopy(fields));
    }
    // Parts can form a cycle, so all the new snapshots exist before any is put into another.
    for (const part of read.keys()) {
      replaceObjects(part.snapshot!, value => (value instanceof Part ? value.snapshot : value));
      part.stale = false;
    }
  }

  /** Replaces the latest snapshot with the equal `state`, so that later snapshots share their parts with `state`. */
  continueFrom(state: Container): void {
    const pairs: [Part, Container][] = [[this.#root, state]];
    const visited = new Set<Part>();
    for (const [part, snapshot] of pairs) {
      if (visited.has(part) && this.#taken.has(snapshot)) continue;
      visited.add(part);
      const differing = part.snapshot === snapshot ? [] : differingKeys(part.snapshot!, snapshot);
      this.#keep(part, snapshot);
      for (const key of differing) {
        const child = part.fields[key];
        if (child instanceof Part) pairs.push([child, snapshot[key] as Container]);
      }
    }
  }

  #keep(part: Part, snapshot: Container): void {
    part.snapshot = snapshot;
    this.#taken.set(snapshot, part.getters);
  }

  #partOf(live: Container): Part {
    if (!this.#parts.has(live)) this.#parts.set(live, new Part(live));
    return this.#parts.get(live)!;
  }

  /** Reads the new `fields` of each stale part that can be reached from the root. */
  #readStale(): Map<Part, Container> {
    const read = new Map<Part, Container>();
    const reached = new Set([this.#root]);
    for (const part of reached) {
      const fields = this.#readFields(part);
      replaceObjects(fields, (value, key) => {
        // Most fields hold what they held before, and those need no look-up.
        let child = part.fields[key];
        if (!(child instanceof Part && child.live === value)) {
          child = isContainer(value) ? this.#partOf(this.#unwrap(value)) : value;
        }
        if (child instanceof Part && child.stale) reached.add(child);
        return child;
      });
      read.set(part, fields);
    }
    return read;
  }

  /** A shallow copy of the live container, with `undefined` for each getter that throws. */
  #readFields(part: Part): Container {
    const threwBefore = part.throwing;
    part.throwing = undefined;
    try {
      return shallowCopy(part.live);
    } catch {
      // Reading the fields one by one is slower, so we do it only once a getter has thrown.
      const fields = writableCopy(part.live);
      part.throwing = new Set();
      for (const key of Reflect.ownKeys(fields)) {
        let value: unknown;
        try {
          value = Reflect.get(part.live, key);
        } catch (error) {
          part.throwing.add(key);
          if (!threwBefore?.has(key)) this.#failure ??= failure(error);
        }
        Object.defineProperty(fields, key, { value, writable: true });
      }
      return shallowCopy(fields);
    }
  }

  /** Gives `part` its new fields, and returns the parts that it no longer holds. */
  #relink(part: Part, fields: Container): Part[] {
    const keys = differingKeys(part.fields, fields);
    const partsIn = (container: Container): Part[] =>
      keys.map(key => container[key]).filter(value => value instanceof Part);
    const removed = partsIn(part.fields);
    for (const { holders } of partsIn(fields)) holders.set(part, (holders.get(part) ?? 0) + 1);
    for (const { holders } of removed) {
      const count = holders.get(part)! - 1;
      if (count) holders.set(part, count);
      else holders.delete(part);
    }
    part.fields = fields;
    return removed.filter(({ holders }) => !holders.has(part));
  }

  /** Unlinks the parts that have left the live object. Otherwise a child's `holders` would keep them in memory. */
  #releaseUnreachable(dropped: Part[]): void {
    const candidates = new Set(dropped);
    for (const candidate of candidates) {
      for (const part of this.#unreachableHoldersOf(candidate)) {
        for (const child of this.#relink(part, {})) candidates.add(child);
        part.snapshot = undefined;
        part.stale = true;
        this.#withGetters.delete(part);
      }
    }
  }

  /**
   * Returns `start` and its holders at any depth, or nothing if the root is one of them. Testing for a part with no
   * holders would not do, because the parts of a removed cycle still hold each other.
   */
  #unreachableHoldersOf(start: Part): Part[] {
    const reached = new Set([start]);
    for (const part of reached) {
      if (part === this.#root) return [];
      for (const holder of part.holders.keys()) reached.add(holder);
    }
    return [...reached];
  }
}

/** Replaces each field of `container` that holds an object. */
function replaceObjects(container: Container, replace: (value: object, key: string | number) => unknown): void {
  if (Array.isArray(container)) {
    for (let index = 0; index < container.length; index++) {
      const value: unknown = container[index];
      if (isObject(value)) container[index] = replace(value, index);
    }
    return;
  }
  for (const key of Object.keys(container)) {
    const value = container[key];
    if (isObject(value)) putField(container, key, replace(value, key));
  }
}
