import { type Container, containersIn, isContainer, writableCopy } from './data.js';

/** Makes one proxy for each container of the live object, and finds the container behind a proxy. */
export class Proxies {
  readonly #proxies = new WeakMap<Container, Container>();
  readonly #containers = new WeakMap<Container, Container>();
  readonly #traps: ProxyHandler<Container>;

  constructor(traps: ProxyHandler<Container>) {
    this.#traps = traps;
  }

  /** Returns the container behind a proxy. Any other container is returned unchanged. */
  readonly unwrap = (value: Container): Container => this.#containers.get(value) ?? value;

  /** Returns the proxy of a container. Any other value is returned unchanged. */
  wrap(value: unknown): unknown {
    if (!isContainer(value) || this.#containers.has(value)) return value;
    if (this.#proxies.has(value)) return this.#proxies.get(value);

    // JavaScript makes a proxy return a frozen field exactly as its target has it, so we could not wrap that field and
    // would miss changes inside it. The target for a frozen container is therefore a frozen copy that holds proxies.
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
