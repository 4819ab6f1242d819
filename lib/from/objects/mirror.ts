import { expectString, isFunction, refuse } from '../../base/checks.js';
import { rethrow } from '../../base/outcome.js';
import { RECIPE } from '../../engine/recipe.js';
import { expectOpen } from '../pushed.js';
import { isEqual, type Revision, revisionOf } from './comparison.js';
import {
  type Container,
  containersIn,
  deepCopy,
  expectContainer,
  getterOf,
  isContainer,
  isSameKind,
  putField,
  shallowCopy,
  tryFieldOf,
  valueAt,
} from './data.js';
import { type ObjectStream, objectStream } from './object.js';
import { parentsOf } from './paths.js';
import { Proxies } from './proxies.js';
import { keysToWrite, Replacement } from './replacement.js';
import { Snapshots } from './snapshots.js';
import { swapsFor } from './swaps.js';

type Method = (...parameters: unknown[]) => unknown;

const SEARCHES = ['includes', 'indexOf', 'lastIndexOf'];

/** Whether a field can never change again. JavaScript makes a proxy return such a field unwrapped. */
const isLocked = (field?: PropertyDescriptor): boolean => field?.writable === false && !field.configurable;

/**
 * Joins the live object (the user's own, changed in place) to a stream of snapshots of it. The two always agree,
 * because a change on either side is made in the live object, and the stream emits only what is then found there.
 */
export class Mirror {
  readonly proxy: Container;
  readonly rx: ObjectStream<Container>;
  readonly #root: Container;
  readonly #proxies: Proxies;
  readonly #snapshots: Snapshots;
  readonly #emit: ReturnType<typeof objectStream>['emit'];
  /** The copy that `#toStore` stored in place of each value, so that a search such as `includes(value)` finds it. */
  readonly #stored = new WeakMap<Container, Container>();
  #emitted: Container;
  /** The changes since `#emitted`, if `last()` has looked at them before the end of their batch. */
  #unsent?: Revision;
  /** How many calls of `#batch` or `#overwrite` are under way. `#batch` emits only when this is back at 0. */
  #batchDepth = 0;

  constructor(name: string, root: Container) {
    this.#root = root;
    this.#proxies = new Proxies(this.#traps);
    this.#snapshots = new Snapshots(root, this.#proxies.unwrap);
    this.proxy = this.#proxies.wrap(root) as Container;
    this.#emitted = this.#snapshots.take();
    rethrow(this.#snapshots.takeFailure());
    const { stream, emit } = objectStream(name, this.#emitted, {}, () => this.#catchUp()?.state);
    this.#emit = emit;
    this.rx = Object.assign(stream, {
      set: (value: Container) => this.#set(value),
      update: (partial: Container) => this.#update(partial),
      updateField: (path: string, value: unknown) => this.#updateField(path, value),
    });
  }

  readonly #traps: ProxyHandler<Container> = {
    get: (target, key: string, proxy) => {
      const value: unknown = Reflect.get(target, key, proxy);
      const own = Object.getOwnPropertyDescriptor(target, key);
      if (own) return isLocked(own) ? value : this.#proxies.wrap(value);
      const isMethod = Array.isArray(target) && isFunction(value) && key !== 'constructor';
      return isMethod ? this.#batched(proxy, key, value) : value;
    },
    set: (target, key: string, value, proxy) => {
      const assign = (): boolean => Reflect.set(target, key, value, proxy);
      // A setter may store its value in a variable, which no trap sees. Other assignments reach `defineProperty` below.
      if (!getterOf(target, key)) return assign();
      return this.#change(target, () => {
        if (isContainer(value)) this.#examine(this.#proxies.unwrap(value));
        return assign();
      });
    },
    defineProperty: (target, key, descriptor) =>
      this.#change(target, () => Reflect.defineProperty(target, key, this.#toStore(target, key, descriptor))),
    deleteProperty: (target, key) => this.#change(target, () => Reflect.deleteProperty(target, key)),
    setPrototypeOf: () => false,
  };

  #batched(proxy: Container, key: string, method: Method): Method {
    return (...parameters) => {
      const [sought] = parameters;
      if (SEARCHES.includes(key) && isContainer(sought)) {
        // The method sees the elements as proxies, so it has to look for a proxy.
        parameters[0] = this.#proxies.wrap(this.#stored.get(sought) ?? sought);
      }
      return this.#batch(() => method.apply(proxy, parameters));
    };
  }

  /** The descriptor to define on the live object, in place of the one that the proxy was given. */
  #toStore(target: Container, key: PropertyKey, descriptor: PropertyDescriptor): PropertyDescriptor {
    const existing = Object.getOwnPropertyDescriptor(target, key);
    const field = { writable: false, ...existing, ...descriptor };
    if (!isContainer(field.value) || descriptor.get) return descriptor;
    if (!('value' in descriptor)) {
      // `Object.freeze` is locking the field, so `get` can no longer wrap it. Store the proxy, to see changes in it.
      return isLocked(field) ? { ...descriptor, value: this.#proxies.wrap(field.value) } : descriptor;
    }
    // `proxy.rows = proxy.rows` asks for the part to be read again. `sort` does not, when it leaves a row in its place.
    const inArrayMethod = this.#batchDepth > 1 && Array.isArray(target);
    const readAgain = !inArrayMethod && this.#proxies.unwrap(field.value) === existing?.value;
    const given: Container = readAgain ? existing!.value : field.value;
    const swaps = this.#examine(given);
    if (isLocked(field)) return descriptor;
    for (const [part, stored] of swaps) if (!this.#snapshots.isSnapshot(part)) this.#stored.set(part, stored);
    return { ...descriptor, value: swaps.get(given) ?? given };
  }

  /**
   * Looks through a container that is being assigned, and finds the changes in its parts that are live already.
   * Returns what to store in place of its other parts: proxies are unwrapped, and snapshots are copied.
   */
  #examine(value: Container): Map<Container, Container> {
    const liveParts: Container[] = [];
    const swaps = swapsFor(value, part => {
      if (this.#snapshots.isSnapshot(part)) return deepCopy(part);
      const unwrapped = this.#proxies.unwrap(part);
      if (unwrapped !== part) return unwrapped;
      if (!this.#snapshots.isLive(part)) return undefined;
      liveParts.push(part);
      return part;
    });
    if (liveParts.length) this.#findChangesIn(liveParts);
    return swaps;
  }

  /** The user holds `liveParts` without a proxy, and so may have changed them, at any depth, where no trap saw it. */
  #findChangesIn(liveParts: Container[]): void {
    const reached = new Set(liveParts);
    for (const part of reached) {
      for (const [key, child] of containersIn(part)) {
        // An emitted part must never change, so the live object gets a copy of it.
        if (this.#snapshots.isSnapshot(child)) Reflect.set(part, key, deepCopy(child));
        else reached.add(this.#proxies.unwrap(child));
      }
      this.#snapshots.outdateIfChanged(part);
    }
  }

  #change(target: Container, action: () => boolean): boolean {
    expectOpen('proxy', this.rx[RECIPE]);
    return this.#batch(() => {
      try {
        return action();
      } finally {
        // Not before the action: a setter may call `last()`, which takes a snapshot, and then change more.
        this.#snapshots.outdate(target);
      }
    });
  }

  /** Runs `action` and then emits its changes as one state, even if it throws. */
  #batch<Result>(action: () => Result): Result {
    this.#batchDepth++;
    try {
      return action();
    } finally {
      this.#batchDepth--;
      if (!this.#batchDepth && !this.rx.isDisposed()) this.#publish();
    }
  }

  /** Returns the changes that have not been emitted yet, or `undefined` if there are none. */
  #catchUp(): Revision | undefined {
    if (this.#snapshots.isDue) {
      const snapshot = this.#snapshots.take();
      const revision = revisionOf(differences => differences.value(this.#emitted, [], snapshot) as Container);
      this.#snapshots.continueFrom(revision.state);
      this.#unsent = revision.differences.length ? revision : undefined;
    }
    return this.#unsent;
  }

  /** Emits the object as it is now if it has changed, and returns that state. */
  #publish(): Container {
    // A getter that is run for a snapshot must not cause another snapshot.
    if (this.#snapshots.isReading) return this.rx.last();
    const revision = this.#catchUp();
    // Taken before the handlers run, so that a change which one of them makes does not get this error.
    const getterFailure = this.#snapshots.takeFailure();
    const state = revision?.state ?? this.#emitted;
    this.#unsent = undefined;
    this.#emitted = state;
    if (revision) this.#emit(revision);
    rethrow(getterFailure);
    return state;
  }

  #set(value: Container): void {
    expectContainer('set', 'value', value);
    const state = this.#stateFor('set');
    const kind = Array.isArray(state) ? 'an array' : 'a plain object';
    if (!isSameKind(state, value)) refuse('set', 'value', `of the same kind as the proxy (${kind})`, value);
    this.#overwrite(this.#root, state, value);
  }

  #update(partial: Container): Container {
    expectContainer('update', 'partial', partial);
    const state = this.#stateFor('update');
    const next = shallowCopy(state);
    for (const key of Object.keys(partial)) putField(next, key, partial[key]);
    return this.#overwrite(this.#root, state, next);
  }

  #updateField(path: string, value: unknown): void {
    expectString('updateField', 'path', path);
    const state = this.#stateFor('updateField');
    const keys = path.split('.');
    const parents = parentsOf(state, keys);
    let next = value;
    // Write into the field's parent, as the proxy would. If that is frozen, write a copy of it into its own parent.
    for (let depth = keys.length - 1; ; depth--) {
      const parent = shallowCopy(parents[depth]);
      putField(parent, keys[depth], next);
      next = parent;
      const live = valueAt(this.#root, keys.slice(0, depth));
      if (depth === 0 || (isContainer(live) && !Object.isFrozen(live))) {
        this.#overwrite(this.#proxies.unwrap(live as Container), parents[depth], parent);
        return;
      }
    }
  }

  /** The state that a method of `rx` starts from. Throws if `rx` is disposed. */
  #stateFor(method: string): Container {
    expectOpen(method, this.rx[RECIPE]);
    return this.rx.last();
  }

  /** Makes `live`, whose snapshot is `before`, equal to `next`. Emits the new state, and returns it. */
  #overwrite(live: Container, before: Container, next: Container): Container {
    const keys = keysToWrite(before, next);
    const getterKeys = new Set(keys.filter(key => getterOf(live, key) && Object.hasOwn(next, key)));
    const plainKeys = keys.filter(key => !getterKeys.has(key));
    const replacement = new Replacement(this.#snapshots, live, next);
    const plainValues = replacement.fields(live, before, next, plainKeys);
    const setterValues = replacement.fields(live, before, next, [...getterKeys]);
    const restoredGetters = this.#snapshots.gettersBehind(next);
    const length = Array.isArray(next) ? next.length : undefined;
    this.#snapshots.outdate(live);
    this.#batchDepth++;
    let state: Container;
    try {
      for (const key of plainKeys) {
        if (restoredGetters?.has(key)) Object.defineProperty(live, key, restoredGetters.get(key)!);
        else if (plainValues.has(key)) putField(live, key, plainValues.get(key));
        else delete live[key];
      }
      if (length !== undefined && length !== live.length) live.length = length;
      // Setters come last, and only where they are still needed. After an undo, a getter that is computed from the
      // plain fields is right already, and its setter would overwrite those fields.
      for (const [key, value] of setterValues) {
        if (!isEqual(tryFieldOf(live, key), next[key])) this.#callSetter(live, key, value);
      }
    } finally {
      this.#batchDepth--;
      state = this.#publish();
    }
    return state;
  }

  /** Does nothing for a getter with no setter, so that a whole state can be set again. */
  #callSetter(live: Container, key: string, value: unknown): void {
    Reflect.set(this.#proxies.wrap(live) as Container, key, value);
  }
}
