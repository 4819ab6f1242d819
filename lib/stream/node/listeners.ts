import type { Readable } from 'node:stream';

export type EventName = string | symbol;

export type Listener = (...parameters: unknown[]) => void;

export interface Placing {
  /** The listener is removed before its first call. */
  once?: boolean;
  /** The listener goes before those that are there. */
  first?: boolean;
}

/** What stands on the `Readable` in place of a consumer's listener. Node knows such a wrapper by its `listener`. */
export type Relay = Listener & { listener: Listener; once: boolean };

const isRelay = (listener: object): listener is Relay => 'listener' in listener && 'once' in listener;

/**
 * The listeners that a consumer has added to its `Readable`. That also has listeners of its own, for piping and for
 * closing the run, which the consumer must neither see nor remove.
 */
export class Listeners {
  readonly #readable: Readable;

  constructor(readable: Readable) {
    this.#readable = readable;
  }

  /** The event makes `call`, which is to call `listener`. */
  add(event: EventName, listener: Listener, call: Listener, { once = false, first = false }: Placing): void {
    const readable = this.#readable;
    let isSpent = false;
    const pass: Listener = (...parameters) => {
      // An `emit` inside another can reach a listener that the outer one still has on its list.
      if (isSpent) return;
      isSpent = once;
      if (once) readable.off(event, relay);
      call(...parameters);
    };
    const relay: Relay = Object.assign(pass, { listener, once });
    if (first) readable.prependListener(event, relay);
    else readable.on(event, relay);
    // Node's `on` starts the flow by itself, and its `prependListener` does not.
    if (first && event === 'data' && !readable.isPaused()) readable.resume();
  }

  /** Has Node warn of a leak when the consumer has more than `limit` listeners of `event`. With 0, it never does. */
  allow(event: EventName, limit: number): void {
    const hidden = this.#readable.listenerCount(event) - this.of(event).length;
    this.#readable.setMaxListeners(limit === 0 ? 0 : limit + hidden);
  }

  of(event: EventName): Relay[] {
    return this.#readable.rawListeners(event).filter(isRelay);
  }

  events(): EventName[] {
    return this.#readable.eventNames().filter(event => this.of(event).length > 0);
  }

  /** `listener` can also be a relay, since `rawListeners` hands those out. */
  find(event: EventName, listener: Listener): Relay | undefined {
    return this.of(event).findLast(relay => relay === listener || relay.listener === listener);
  }

  remove(event: EventName, listener: Listener): void {
    this.#readable.off(event, listener);
  }

  /** Removes those of `event`, or of every event. */
  clear(event?: EventName): void {
    for (const name of event === undefined ? this.events() : [event]) {
      for (const { listener } of this.of(name)) this.remove(name, listener);
    }
  }
}
