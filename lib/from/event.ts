import { expectBoolean, expectKey, expectOptions, expectString, isObject, refuse } from '../base/checks.js';
import { DONE, failure, type Outcome } from '../base/outcome.js';
import { ignore } from '../base/promises.js';
import { onAbort } from '../base/signals.js';
import { isDisposed } from '../engine/recipe.js';
import { withLast } from '../kit/last.js';
import { type Nothing, NOTHING } from '../kit/steps.js';
import { Stream, type StreamWithLast } from '../stream/stream.js';
import { type EventOf, type EventOrigin, listenerFor } from './event-target.js';
import { pushChecks, pushed, type PushOptions } from './pushed.js';

/** Options of `From.event` and `From.eventField`. */
export interface EventOptions extends PushOptions {
  /** The name of an event that ends the stream. */
  end?: string | undefined;
  /** As for `addEventListener`. */
  capture?: boolean | undefined;
  /** As for `addEventListener`. */
  passive?: boolean | undefined;
  /** Ends the stream after the first event. */
  once?: boolean | undefined;
}

function fromEvents<T>(
  name: string,
  target: EventOrigin,
  eventName: string,
  pick: (event: unknown) => T | Nothing,
  initial: T | undefined,
  options: EventOptions,
): Stream<T> {
  const { listen, isEmitter } = listenerFor(name, target);
  expectString(name, 'name', eventName);
  expectOptions(name, options, {
    ...pushChecks,
    end: expectString,
    capture: expectBoolean,
    passive: expectBoolean,
    once: expectBoolean,
  });
  const { end, capture = false, passive, once, signal } = options;
  let current: T | Nothing = initial === undefined ? NOTHING : initial;
  let detach: () => void = ignore;

  const finish = (outcome: Outcome): void => {
    detach();
    channel.end(outcome);
  };
  const receive = (event: unknown): void => {
    const value = pick(event);
    if (value !== NOTHING) {
      current = value;
      channel.send(value);
    }
    if (once) finish(DONE);
  };
  const attach = (): (() => void) => {
    // `isDisposed` disposes a recipe whose signal has aborted, which removes the listeners even if nobody is reading.
    const removers = [listen(eventName, receive, { capture, passive }), onAbort(signal, () => isDisposed(recipe))];
    if (end !== undefined) removers.push(listen(end, () => finish(DONE), { capture }));
    if (isEmitter && eventName !== 'error') removers.push(listen('error', error => finish(failure(error))));
    detach = () => removers.splice(0).forEach(remove => remove());
    return detach;
  };

  const { channel, recipe } = pushed<T>(name, options, {
    connect: initial === undefined ? attach : undefined,
    onDispose: () => detach(),
  });
  if (initial === undefined) return new Stream(recipe);
  if (!isDisposed(recipe)) attach();
  return withLast(recipe, () => current);
}

/**
 * The events of an `EventTarget`, of the element that a CSS selector matches, or of an emitter, whose `error` event
 * fails the stream. An emitter has `on`, and `removeListener` or `off`. Listens only while it is read.
 *
 * @example
 * const target = new EventTarget();
 * const types = Rx.toArray(Rx.field(Rx.From.event(target, 'tick', undefined, { end: 'stop' }), 'type'));
 * target.dispatchEvent(new Event('tick'));
 * target.dispatchEvent(new Event('stop'));
 * await types; // => ['tick']
 */
export function event<Target extends EventOrigin, Name extends string>(
  target: Target,
  name: Name,
  initial?: undefined,
  options?: EventOptions,
): Stream<EventOf<Target, Name>>;
/** The events of a target, as a type that you name: `From.event<string>(emitter, 'line')`. */
export function event<T>(target: EventOrigin, name: string, initial?: undefined, options?: EventOptions): Stream<T>;
/** The events of a target. With `initial` it listens from now until `dispose`, so that `last()` is always current. */
export function event<Target extends EventOrigin, Name extends string, Initial>(
  target: Target,
  name: Name,
  initial: Initial,
  options?: EventOptions,
): StreamWithLast<unknown extends EventOf<Target, Name> ? Initial : EventOf<Target, Name> | Initial>;
export function event(
  target: EventOrigin,
  name: string,
  initial?: unknown,
  options: EventOptions = {},
): Stream<unknown> {
  return fromEvents('From.event', target, name, received => received, initial, options);
}

/**
 * One field of each event. Listens from now until `dispose`, and `last()` is `initial` until the first event. An event
 * without the field is left out.
 *
 * @example
 * const target = new EventTarget();
 * using detail = Rx.From.eventField(target, 'move', 'detail', 0);
 * target.dispatchEvent(new CustomEvent('move', { detail: 7 }));
 * detail.last(); // => 7
 */
export function eventField<T>(
  target: EventOrigin,
  name: string,
  field: PropertyKey,
  initial: T,
  options: EventOptions = {},
): StreamWithLast<T> {
  expectKey('From.eventField', 'field', field);
  if (initial === undefined) refuse('From.eventField', 'initial', 'a value', initial);
  const pick = (received: unknown): T | Nothing =>
    isObject(received) && received[field] !== undefined ? (received[field] as T) : NOTHING;
  return fromEvents('From.eventField', target, name, pick, initial, options) as StreamWithLast<T>;
}
