import { type Check, expectAnything, expectBoolean, expectOptions, expectString, numberWhere } from '../base/checks.js';
import { withLast } from '../kit/last.js';
import { type Nothing, NOTHING } from '../kit/steps.js';
import type { StreamWithLast } from '../stream/stream.js';
import { expectOpen, pushChecks, pushed, type PushOptions } from './pushed.js';

/** A pushed source that remembers its latest value. */
export interface Value<T, Last = T> extends StreamWithLast<T, Last> {
  /** Makes `value` the current one and emits it, even if it is the same. Throws after `dispose`. */
  set(value: T): void;
}

/** Makes a `Value`. `expect` checks `initial` and each value that is set. */
export function valueStream<T>(
  name: string,
  expect: Check,
  initial: T | undefined,
  options: PushOptions = {},
): Value<T> {
  if (initial !== undefined) expect(name, 'initial', initial);
  expectOptions(name, options, pushChecks);
  const { channel, recipe } = pushed<T>(name, options);
  let current: T | Nothing = initial === undefined ? NOTHING : initial;
  const set = (next: T): void => {
    expectOpen('set', recipe);
    expect(name, 'the value to set', next);
    current = next;
    channel.send(next);
  };
  return Object.assign(
    withLast(recipe, () => current),
    { set },
  );
}

const expectNumber = /* @__PURE__ */ numberWhere('a number', () => true);

/**
 * A value of any type that emits on each `set`.
 *
 * @example
 * const position = Rx.From.value({ x: 0 });
 * position.set({ x: 5 });
 * position.last(); // => { x: 5 }
 */
export function value<T>(initial?: undefined, options?: PushOptions): Value<T, T | undefined>;
/** A value of any type that emits on each `set`, and is `initial` until then. */
export function value<T>(initial: T, options?: PushOptions): Value<T>;
export function value<T>(initial?: T, options?: PushOptions): Value<T> {
  return valueStream('From.value', expectAnything, initial, options);
}

/** A `From.value` that refuses anything but a boolean. */
export function boolean(initial: boolean, options?: PushOptions): Value<boolean>;
/** A `From.value` that refuses anything but a boolean, and may have none yet. */
export function boolean(initial?: boolean, options?: PushOptions): Value<boolean, boolean | undefined>;
export function boolean(initial?: boolean, options?: PushOptions): Value<boolean> {
  return valueStream('From.boolean', expectBoolean, initial, options);
}

/** A `From.value` that refuses anything but a number. */
export function number(initial: number, options?: PushOptions): Value<number>;
/** A `From.value` that refuses anything but a number, and may have none yet. */
export function number(initial?: number, options?: PushOptions): Value<number, number | undefined>;
export function number(initial?: number, options?: PushOptions): Value<number> {
  return valueStream('From.number', expectNumber, initial, options);
}

/** A `From.value` that refuses anything but a string. */
export function string(initial: string, options?: PushOptions): Value<string>;
/** A `From.value` that refuses anything but a string, and may have none yet. */
export function string(initial?: string, options?: PushOptions): Value<string, string | undefined>;
export function string(initial?: string, options?: PushOptions): Value<string> {
  return valueStream('From.string', expectString, initial, options);
}
