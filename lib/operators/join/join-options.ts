import type { Interval } from '../../base/interval.js';
import type { Time } from '../../base/times.js';

/** How `joinBy` reads the values of one side. */
export interface JoinSide<T, Key> {
  /** Keys compare as in a `Map`. */
  key: (value: T) => Key;
  /** The value's own time: milliseconds, a `Date` or an ISO date. */
  time: (value: T) => Time;
}

/** The sides whose values come even without a partner. */
export type Unmatched = 'left' | 'right' | 'both';

/** Options of `joinBy`. */
export interface JoinOptions<Left, Right, Key, Alone extends Unmatched = never> {
  left: JoinSide<Left, Key>;
  right: JoinSide<Right, Key>;
  /** The most by which the times of a pair may differ. */
  within: Interval;
  /** How far a value may be behind the latest time of its own side. Default: 0. */
  lateness?: Interval | undefined;
  /** A value of these sides that has found no partner comes with the other side `undefined`, once none can come. */
  unmatched?: Alone | undefined;
  /**
   * Once a waiting reader has had no value from a side for this long, its time goes on by the clock. Default: never.
   */
  idle?: Interval | undefined;
  /** Gets each value that is later than `lateness` allows. Without it, such a value is an error. */
  onLate?: ((value: Left | Right, side: 'left' | 'right') => unknown) | undefined;
  /** The most values that may wait for partners, on both sides together. Default: 1,000,000. */
  maximumHeld?: number | undefined;
}

/** A pair from `joinBy`, or a value that found no partner. */
export type Joined<Key, Left, Right, Alone extends Unmatched = never> =
  | { key: Key; left: Left; right: Right }
  | (Alone extends 'left' | 'both' ? { key: Key; left: Left; right: undefined } : never)
  | (Alone extends 'right' | 'both' ? { key: Key; left: undefined; right: Right } : never);
