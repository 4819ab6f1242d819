import { isFunction, refuse } from '../../base/checks.js';
import { RECIPE } from '../../engine/recipe.js';
import { expectOpen } from '../pushed.js';
import { type Container, deepCopy, fieldOf, isContainer, putField, valueAt } from './data.js';
import { type ObjectStream, objectStream, type Revision } from './object.js';

type Method = (...parameters: unknown[]) => unknown;

const SEARCHES = ['includes', 'indexOf', 'lastIndexOf'];

/**
 * Keeps an object that is changed in place, through proxies, in step with a stream of snapshots of it. Only the parts
 * that lead to a change are copied again.
 */
export class Mirror {
  readonly proxy: Container;
  readonly rx: ObjectStream<Container>;
  readonly #root: Container;
  readonly #proxies = new WeakMap<Container, Container>();
  readonly #targets = new WeakMap<Container, Container>();
  readonly #snapshots = new WeakMap<Container, Container>();
  /** Whose snapshot holds a part's. */
  readonly #parents = new WeakMap<Container, Set<Container>>();
  /** What readers have been given, which must never change. */
  readonly #emitted = new WeakSet<Container>();
  readonly #set: (snapshot: Container) => void;
  #batching = 0;
  #outgoing = false;

  constructor(name: string, root: Container) {
    this.#root = root;
    const initial = this.#snapshot();
    this.#markEmitted(initial);
    const rx = objectStream(name, initial, {}, revision => this.#follow(revision));
    const { set, update, updateField } = rx;
    this.#set = set;
    this.rx = Object.assign(rx, {
      set: (value: Container) => set(this.#detach(value)),
      update: (partial: Container) => update(this.#detach(partial)),
      updateField: (path: string, value: never) => updateField(path, this.#detach(value)),
    });
    this.proxy = this.#wrap(root) as Container;
  }

  readonly #traps: ProxyHandler<Container> = {
    get: (target, key: string, proxy) => {
      const value: unknown = Reflect.get(target, key, proxy);
      const own = Object.getOwnPropertyDescriptor(target, key);
      // A proxy must give a frozen field as it is.
      if (own) return own.writable || own.configurable ? this.#wrap(value) : value;
      return Array.isArray(target) && isFunction(value) && key !== 'constructor'
        ? this.#batched(proxy, key, value)
        : value;
    },
    defineProperty: (target, key, descriptor) => {
      this.#disown(target, key as string);
      const plain = 'value' in descriptor ? { ...descriptor, value: this.#adopt(descriptor.value) } : descriptor;
      return this.#change(target, () => Reflect.defineProperty(target, key, plain));
    },
    deleteProperty: (target, key) => this.#change(target, () => Reflect.deleteProperty(target, key)),
    setPrototypeOf: () => false,
  };

  #wrap(value: unknown): unknown {
    if (!isContainer(value) || this.#targets.has(value)) return value;
    if (!this.#proxies.has(value)) {
      const proxy = new Proxy(value, this.#traps);
      this.#proxies.set(value, proxy);
      this.#targets.set(proxy, value);
    }
    return this.#proxies.get(value);
  }

  /** What to store for a value that is put in. */
  #adopt(value: unknown): unknown {
    if (!isContainer(value)) return value;
    return this.#targets.get(value) ?? (this.#emitted.has(value) ? deepCopy(value) : value);
  }

  /** A value for the stream may hold parts of the proxy, which would go on changing. */
  #detach<T>(value: T): T {
    const copies = new WeakMap<Container, Container>();
    const get = (part: Container): Container | undefined => (this.#emitted.has(part) ? part : copies.get(part));
    return isContainer(value) ? (deepCopy(value, { get, set: copies.set.bind(copies) }) as T) : value;
  }

  #batched(proxy: Container, key: string, method: Method): Method {
    return (...parameters) => {
      if (SEARCHES.includes(key)) parameters[0] = this.#wrap(parameters[0]);
      return this.#batch(() => method.apply(proxy, parameters));
    };
  }

  #change(target: Container, action: () => boolean): boolean {
    expectOpen('proxy', this.rx[RECIPE]);
    this.#outdate(target);
    return this.#batch(action);
  }

  #batch<Result>(action: () => Result): Result {
    this.#batching++;
    try {
      return action();
    } finally {
      if (--this.#batching === 0 && !this.#snapshots.has(this.#root) && !this.rx.isDisposed()) this.#publish();
    }
  }

  #publish(): void {
    const snapshot = this.#snapshot();
    this.#outgoing = true;
    this.#set(snapshot);
    this.#outgoing = false;
  }

  #outdate(target: Container): void {
    const reached = new Set([target]);
    for (const part of reached) {
      this.#snapshots.delete(part);
      this.#parents.get(part)?.forEach(parent => reached.add(parent));
      // Those that still hold it say so again at the next snapshot.
      this.#parents.delete(part);
    }
  }

  /** A container that is replaced must not be kept by the parts that it shared with its successor. */
  #disown(parent: Container, key: string): void {
    const replaced = fieldOf(parent, key);
    if (!isContainer(replaced) || !this.#snapshots.has(replaced)) return;
    this.#outdate(replaced);
    for (const child of Object.values(replaced)) this.#parents.get(child as Container)?.delete(replaced);
  }

  #snapshot(): Container {
    return deepCopy(this.#root, this.#snapshots, (parent, key) => {
      const child = this.#adopt(parent[key]) as Container;
      if (child !== parent[key]) Reflect.set(parent, key, child);
      this.#parents.set(child, (this.#parents.get(child) ?? new Set<Container>()).add(parent));
      return child;
    });
  }

  /** A change that was made on the stream goes into the object too. */
  #follow({ state, differences }: Revision): void {
    const isOwn = this.#outgoing;
    this.#outgoing = false;
    this.#markEmitted(state);
    if (isOwn) return;
    for (const { keys, value, state: kind } of differences) {
      const [path, key] = [keys.slice(0, -1), keys.at(-1)];
      if (key === undefined) refuse('set', 'value', 'of the same kind as the proxy', value);
      const parent = valueAt(this.#root, path) as Container;
      this.#outdate(parent);
      if (kind === 'removed') delete parent[key];
      else putField(parent, key, isContainer(value) ? deepCopy(value) : value);
      if (Array.isArray(parent)) parent.length = (valueAt(state, path) as unknown[]).length;
    }
    this.#snapshot();
  }

  #markEmitted(state: Container): void {
    for (const unmarked = [state]; unmarked.length;) {
      const part = unmarked.pop()!;
      this.#emitted.add(part);
      for (const key of Object.keys(part)) {
        const child = part[key] as Container;
        if (!this.#emitted.has(child) && isContainer(child)) unmarked.push(child);
      }
    }
  }
}
