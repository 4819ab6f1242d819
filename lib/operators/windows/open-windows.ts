import { toMillis } from '../../base/interval.js';
import { keyed } from '../../base/keys.js';
import { after, isThenable, type MaybePromise } from '../../base/promises.js';
import type { Scope } from '../../kit/scope.js';
import type { SharedWindowOptions, TimeWindow } from './window-options.js';

/** The windows of `windowBy` that have values and have not gone out. A subclass decides where a value belongs. */
export abstract class OpenWindows<T, Key, Value> {
  size = 0;
  /** The latest time that a value has had. */
  latestTime = -Infinity;
  readonly lateness: number;
  /** Windows that end by this time are closed. */
  protected closedUntil = -Infinity;
  protected readonly options: SharedWindowOptions<T, Key, Value>;
  protected readonly keyOf?: (value: T) => Key;
  protected readonly scope: Scope;
  protected readonly maximum: number;

  constructor(scope: Scope, options: SharedWindowOptions<T, Key, Value>) {
    this.scope = scope;
    this.options = options;
    this.keyOf = keyed('windowBy', options.key);
    this.lateness = toMillis(options.lateness ?? 0);
    this.maximum = options.maximumWindows ?? 1e6;
  }

  /** Puts a value into its windows. If a callback returns a promise, this returns one that the caller must wait for. */
  abstract add(value: T): unknown;

  /** The end of the window that is to go out next, or `Infinity` if there is none. */
  abstract nextEnd(): number;

  /** Removes that window, with any others that go out together with it. */
  abstract closeNext(): MaybePromise<TimeWindow<Key, Value>[]>;

  haveDue(): boolean {
    return this.nextEnd() <= this.closedUntil;
  }

  /** Closes the next window, although no value has come that is late enough. */
  makeNextDue(): void {
    this.closedUntil = this.nextEnd();
  }

  protected passTime(time: number): void {
    if (time <= this.latestTime) return;
    this.latestTime = time;
    this.closedUntil = Math.max(this.closedUntil, time - this.lateness);
  }

  protected late(value: T, time: number): unknown {
    const { onLate } = this.options;
    if (onLate) return onLate(value);
    const fault = `a value for the time ${time} came after its window had closed`;
    throw new RangeError(`windowBy: ${fault}. Allow more lateness, or take such values with onLate`);
  }

  protected tooMany(remedy = 'fewer keys or less lateness'): never {
    const fault = `more than ${this.maximum} windows are open`;
    throw new RangeError(`windowBy: ${fault}. Use ${remedy}, or raise maximumWindows`);
  }

  /** What a window holds before its first value. It can be a promise, which `fold` waits for. */
  protected emptyValue(): Value {
    const { initial } = this.options;
    return (initial ? initial() : []) as Value;
  }

  /** Adds `value` to what `window` holds. Returns a promise only if a callback has. */
  protected fold(window: { value: Value }, value: T): PromiseLike<unknown> | undefined {
    const { reduce } = this.options;
    if (!reduce) {
      (window.value as T[]).push(value);
      return undefined;
    }
    const previous = window.value as MaybePromise<Value>;
    const result = isThenable(previous) ? foldLater(previous, reduce, value) : reduce(previous, value);
    if (isThenable(result)) return storeLater(result, window);
    window.value = result as Value;
    return undefined;
  }

  /** Goes on with `next` once a fold has finished, unless the run has stopped meanwhile. */
  protected afterFold(folding: PromiseLike<unknown>, next: () => unknown): unknown {
    return after(folding, () => {
      this.scope.throwIfStopped();
      return next();
    });
  }
}

// A function that makes a closure sets memory aside for it at every call. These two keep that out of `fold`.

const foldLater = <T, Value>(
  initial: PromiseLike<unknown>,
  reduce: (previous: Value, value: T) => MaybePromise<Value>,
  value: T,
): PromiseLike<Value> => initial.then(first => reduce(first as Value, value));

const storeLater = (result: PromiseLike<unknown>, window: { value: unknown }): PromiseLike<unknown> =>
  result.then(folded => {
    window.value = folded;
  });
