import type { Readable } from 'node:stream';

export type EventName = string | symbol;

export type Listener = (...parameters: unknown[]) => void;

export interface ListenerOptions {
  /** The listener is removed before its first call. */
  once?: boolean;
  /** The listener goes before the existing ones. */
  first?: boolean;
}

/**
 * The function that is added to the `Readable` for a consumer's listener. Node finds the original in its `listener`.
 */
export type Wrapper = Listener & { listener: Listener; once: boolean };

const isWrapper = (listener: object): listener is Wrapper => 'listener' in listener && 'once' in listener;

/**
 * The listeners that a consumer has added to its `Readable`. The `Readable` also has internal listeners, for piping and
 * for closing the run, which the consumer must neither see nor remove.
 */
export class Listeners {
  readonly #readable: Readable;

  constructor(readable: Readable) {
    this.#readable = readable;
  }

  /** Adds `listener`. The event runs `call`, which must call `listener` in turn. */
  add(event: EventName, listener: Listener, call: Listener, { once = false, first = false }: ListenerOptions): void {
    const readable = this.#readable;
    let isSpent = false;
    const pass: Listener = (...parameters) => {
      // With nested `emit`s, the outer one can still call a `once` listener that the inner one has removed.
      if (isSpent) return;
      isSpent = once;
      if (once) readable.off(event, wrapper);
      call(...parameters);
    };
    const wrapper: Wrapper = Object.assign(pass, { listener, once });
    if (first) readable.prependListener(event, wrapper);
    else readable.on(event, wrapper);
    // Node's `on` starts the flow by itself, and its `prependListener` does not.
    if (first && event === 'data' && !readable.isPaused()) readable.resume();
  }

  /** Makes Node warn of a leak when the consumer has more than `limit` listeners of `event`. 0 means no limit. */
  setLimit(event: EventName, limit: number): void {
    const hidden = this.#readable.listenerCount(event) - this.of(event).length;
    this.#readable.setMaxListeners(limit === 0 ? 0 : limit + hidden);
  }

  of(event: EventName): Wrapper[] {
    return this.#readable.rawListeners(event).filter(isWrapper);
  }

  events(): EventName[] {
    return this.#readable.eventNames().filter(event => this.of(event).length > 0);
  }

  /** `listener` can also be a wrapper, since `rawListeners` hands those out. */
  find(event: EventName, listener: Listener): Wrapper | undefined {
    return this.of(event).findLast(wrapper => wrapper === listener || wrapper.listener === listener);
  }

  remove(event: EventName, listener: Listener): void {
    this.#readable.off(event, listener);
  }

  /** Removes the consumer's listeners of `event`, or of every event. */
  clear(event?: EventName): void {
    for (const name of event === undefined ? this.events() : [event]) {
      for (const { listener } of this.of(name)) this.remove(name, listener);
    }
  }
}
