import { type Container, containersIn, isContainer, writableCopy } from './data.js';

/** The proxy of each container of a live object, and the way back. */
export class Proxies {
  readonly #proxies = new WeakMap<Container, Container>();
  readonly #containers = new WeakMap<Container, Container>();
  readonly #traps: ProxyHandler<Container>;

  constructor(traps: ProxyHandler<Container>) {
    this.#traps = traps;
  }

  /** The container behind a proxy, and any other as it is. */
  readonly unwrap = (value: Container): Container => this.#containers.get(value) ?? value;

  /** The proxy of a container, and any other value as it is. */
  wrap(value: unknown): unknown {
    if (!isContainer(value) || this.#containers.has(value)) return value;
    if (this.#proxies.has(value)) return this.#proxies.get(value);

    // A proxy must give a frozen field just as its target has it, which would let changes below that field go unseen.
    // So the target for a frozen container is a frozen copy of it that holds proxies.
    const copies: Container[] = [];
    const proxyOf = (container: Container): Container => {
      if (!this.#proxies.has(container)) {
        const target = Object.isFrozen(container) ? writableCopy(container) : container;
        if (target !== container) copies.push(target);
        const proxy = new Proxy(target, this.#traps);
        this.#proxies.set(container, proxy);
        this.#containers.set(proxy, container);
      }
      return this.#proxies.get(container)!;
    };
    const proxy = proxyOf(value);
    for (const copy of copies) {
      for (const [key, child] of containersIn(copy)) copy[key] = proxyOf(this.unwrap(child));
      Object.freeze(copy);
    }
    return proxy;
  }
}
