import { isFunction, isObject } from '../base/checks.js';
import type { Message } from '../bridge/subscribe.js';
import type { Stream, StreamWithLast } from './stream.js';

/**
 * Whether `value` is a stream that can be subscribed to, of any installed copy of pullrx.
 *
 * @example
 * [Rx.isReactive(Rx.manual()), Rx.isReactive([1])]; // => [true, false]
 */
export function isReactive<T = unknown>(value: unknown): value is Stream<T> {
  return isObject(value) && isFunction(value.on) && isFunction(value.onValue);
}

/** Whether `stream` has `set`. */
export function isWritable<T>(stream: Stream<T>): stream is Stream<T> & { set(value: T): void };
/** Whether `value` is a stream with `set`. */
export function isWritable(value: unknown): value is Stream<unknown> & { set(value: unknown): void };
export function isWritable(value: unknown): boolean {
  return isReactive(value) && 'set' in value && isFunction(value.set);
}

/** Whether `stream` has a `last()` that gives something other than `undefined` just now. */
export function hasLast<T>(stream: Stream<T>): stream is StreamWithLast<T>;
/** Whether `value` is a stream whose `last()` gives something other than `undefined` just now. */
export function hasLast(value: unknown): value is StreamWithLast<unknown>;
export function hasLast(value: unknown): boolean {
  return isReactive(value) && 'last' in value && isFunction(value.last) && value.last() !== undefined;
}

/** Whether a message of `on` carries a value, which may be `undefined`. */
export function messageHasValue<T>(message: Message<T>): message is { value: T; signal?: undefined } {
  return isObject(message) && 'value' in message && message.signal === undefined;
}

/** Whether a message of `on` tells of the end or an error. */
export function messageIsSignal<T>(message: Message<T>): message is Extract<Message<T>, { signal: string }> {
  return isObject(message) && message.signal !== undefined;
}

/** Whether a message of `on` tells of the end. */
export function messageIsDoneSignal<T>(message: Message<T>): message is Extract<Message<T>, { signal: 'done' }> {
  return isObject(message) && message.signal === 'done';
}
