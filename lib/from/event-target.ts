import { isFunction, isObject, refuse } from '../base/checks.js';

declare global {
  // Merges with the DOM's map where a project has the DOM types, and spares the others from loading them.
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

/** The type of the event `Name` of a target, going by its `on…` property or else by the DOM's event map. */
export type EventOf<Target, Name extends string> = Target extends null
  ? never
  : Target extends Emitter
    ? unknown
    : Target extends EventTarget | string
      ? TargetEvent<Target, Name>
      : Target extends OnOffEmitter
        ? unknown
        : TargetEvent<Target, Name>;

/** Adds a listener, and returns the way to remove it. */
export type Listen = (name: string, listener: (event: unknown) => void, options?: object) => () => void;

function select(name: string, selector: string): EventTarget {
  if (typeof document === 'undefined') refuse(name, 'target', 'an object where there is no document', selector);
  return (
    document.querySelector(selector) ??
    refuse(name, 'target', 'a selector that matches an element', selector, RangeError)
  );
}

/**
 * The name of the method with which an emitter removes a listener, or `undefined` if the target is no emitter. An
 * `EventTarget` that has `on` and `off` as shorthands is not one: it takes options, and its `error` is an ordinary event.
 */
function removerOf(target: unknown): 'removeListener' | 'off' | undefined {
  if (!isObject(target) || !isFunction(target.on)) return undefined;
  if (isFunction(target.removeListener)) return 'removeListener';
  return isFunction(target.off) && !isFunction(target.addEventListener) ? 'off' : undefined;
}

/** One way to listen to any kind of target. */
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
      // A port holds its messages back from such a listener until it is started.
      if (event === 'message' && 'postMessage' in target) (target as Partial<MessagePort>).start?.();
      return () => (target as EventTarget).removeEventListener(event, listener, options);
    },
  };
}
