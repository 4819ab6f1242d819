import { isFunction, isObject, refuse } from '../base/checks.js';

declare global {
  // In a project with the DOM types, this merges with the real map. In one without, it lets our types compile.
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface HTMLElementEventMap {}
}

/** The part of a Node `EventEmitter` that `From.event` uses. */
export interface Emitter {
  on(name: string, listener: (value: unknown) => void): unknown;
  removeListener(name: string, listener: (value: unknown) => void): unknown;
}

/** An emitter that removes a listener with `off`, and need not have `removeListener`. */
interface OnOffEmitter {
  on(name: string, listener: (value: unknown) => void): unknown;
  off(name: string, listener: (value: unknown) => void): unknown;
}

/** Where events come from: an `EventTarget`, an emitter with `on` and `removeListener` or `off`, or a CSS selector. */
export type EventOrigin = EventTarget | Emitter | OnOffEmitter | string | null;

type ElementEvent<Name> = Name extends keyof HTMLElementEventMap ? HTMLElementEventMap[Name] : Event;

type TargetEvent<Target, Name extends string> = `on${Name}` extends keyof Target
  ? NonNullable<Target[`on${Name}`]> extends (event: infer E) => unknown
    ? Extract<E, object>
    : Event
  : ElementEvent<Name>;

/** The type of the event `Name` of a target, taken from its `on…` property or else from the DOM's event map. */
export type EventOf<Target, Name extends string> = Target extends null
  ? never
  : Target extends Emitter
    ? unknown
    : Target extends EventTarget | string
      ? TargetEvent<Target, Name>
      : Target extends OnOffEmitter
        ? unknown
        : TargetEvent<Target, Name>;

/** Adds a listener, and returns the function that removes it. */
export type Listen = (name: string, listener: (event: unknown) => void, options?: object) => () => void;

function select(name: string, selector: string): EventTarget {
  if (typeof document === 'undefined')
    refuse(
      name,
      'target',
      'an EventTarget or an emitter, since there is no document to look up a selector in',
      selector,
    );
  return (
    document.querySelector(selector) ??
    refuse(name, 'target', 'a selector that matches an element', selector, RangeError)
  );
}

/**
 * The name of the method with which an emitter removes a listener, or `undefined` if the target is not an
 * emitter. An `EventTarget` with `on` and `off` as shorthands does not count as an emitter, because it takes listener
 * options and its `error` is an ordinary event.
 */
function removerOf(target: unknown): 'removeListener' | 'off' | undefined {
  if (!isObject(target) || !isFunction(target.on)) return undefined;
  if (isFunction(target.removeListener)) return 'removeListener';
  return isFunction(target.off) && !isFunction(target.addEventListener) ? 'off' : undefined;
}

/** Checks a target, and gives a `listen` function that works the same for every kind of target. */
export function listenerFor(name: string, origin: EventOrigin): { listen: Listen; isEmitter: boolean } {
  const target = typeof origin === 'string' ? select(name, origin) : origin;
  const remover = removerOf(target);
  if (remover) {
    const emitter = target as Emitter & OnOffEmitter;
    return {
      isEmitter: true,
      listen(event, listener) {
        emitter.on(event, listener);
        return () => emitter[remover](event, listener);
      },
    };
  }
  if (!target || !isFunction((target as EventTarget).addEventListener)) {
    refuse(name, 'target', 'an EventTarget, an EventEmitter or a CSS selector', target);
  }
  return {
    isEmitter: false,
    listen(event, listener, options) {
      (target as EventTarget).addEventListener(event, listener, options);
      // With `addEventListener`, a `MessagePort` delivers nothing until `start()` is called.
      if (event === 'message' && 'postMessage' in target) (target as Partial<MessagePort>).start?.();
      return () => (target as EventTarget).removeEventListener(event, listener, options);
    },
  };
}
