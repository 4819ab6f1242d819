import { expectAnything, expectArray, expectFunction, numberWhere, refuse } from '../base/checks.js';
import { isThenable } from '../base/promises.js';
import type { StreamWithLast } from '../stream/stream.js';
import type { PushOptions } from './pushed.js';
import { valueStream } from './value.js';

/** An array that emits a fresh copy of itself on each change. */
export interface ArrayObject<T> extends StreamWithLast<T[]> {
  /** Replaces all the values. */
  set(values: readonly T[]): void;
  /** Replaces the value at an index that exists. */
  setAt(index: number, value: T): void;
  /** Adds a value at the end. */
  push(value: T): void;
  /** Inserts a value before `index`, which may be the length. */
  insertAt(index: number, value: T): void;
  /** Removes the value at an index that exists. */
  deleteAt(index: number): void;
  /** Removes the values that match, and returns how many there were. Emits only if there were any. */
  deleteWhere(predicate: (value: T) => unknown): number;
}

/**
 * A pushed source of a whole array. Neither your array nor one that was emitted is ever changed.
 *
 * @example
 * const list = Rx.From.arrayObject(['a', 'c']);
 * list.insertAt(1, 'b');
 * list.last(); // => ['a', 'b', 'c']
 */
export function arrayObject<T>(values: readonly T[] = [], options?: PushOptions): ArrayObject<T> {
  expectArray('From.arrayObject', 'values', values);
  const stream = valueStream<T[]>('From.arrayObject', expectAnything, [...values], options);
  const emit = stream.set;
  // Readers get copies of `items`, so a reader that sorts its array cannot change the list.
  let items = [...values];
  const change = (next: T[]): void => {
    // After `dispose`, `emit` throws, and the list must stay as it was.
    if (!stream.isDisposed()) items = next;
    emit([...next]);
  };
  const splice = (method: string, index: number, removed: number, ...added: T[]): void => {
    const limit = items.length - removed;
    const inRange = (at: number): boolean => Number.isInteger(at) && at >= 0 && at <= limit;
    numberWhere(`a position in an array of ${items.length}`, inRange)(method, 'index', index);
    change(items.toSpliced(index, removed, ...added));
  };
  return Object.assign(stream, {
    set(next: readonly T[]): void {
      expectArray('set', 'values', next);
      change([...next]);
    },
    setAt: (index: number, value: T) => splice('setAt', index, 1, value),
    push: (value: T) => splice('push', items.length, 0, value),
    insertAt: (index: number, value: T) => splice('insertAt', index, 0, value),
    deleteAt: (index: number) => splice('deleteAt', index, 1),
    deleteWhere(predicate: (value: T) => unknown): number {
      expectFunction('deleteWhere', 'predicate', predicate);
      const kept = items.filter(value => {
        const matches = predicate(value);
        if (isThenable(matches)) refuse('deleteWhere', "predicate's result", 'true or false, not a promise', matches);
        return !matches;
      });
      const removed = items.length - kept.length;
      if (removed) change(kept);
      return removed;
    },
  });
}
