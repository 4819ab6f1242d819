import { type Check, expectFunction, expectQuantity, isFunction } from './checks.js';
import { expectInterval, type Interval, toMillis } from './interval.js';
import type { MaybePromise } from './promises.js';

/** When to try again, for `retrying` and `From.retrying`. */
export interface BackoffOptions {
  /** The most tries in a row, the first included. Default: 3. */
  attempts?: number | undefined;
  /**
   * The longest wait before the first retry, which doubles for each further one. Default: 100 ms. A function gives the
   * exact wait, or `undefined` for the default.
   */
  delay?: Interval | ((error: unknown, attempt: number) => MaybePromise<Interval | undefined>) | undefined;
  /** Where the doubling stops. Default: 30 seconds, or `delay` if that is longer. */
  maximumDelay?: Interval | undefined;
  /** Whether an error is worth a retry. `attempt` counts from 1. Default: always. */
  when?: ((error: unknown, attempt: number) => unknown) | undefined;
}

const expectDelay: Check = (name, parameter, value) => {
  if (!isFunction(value)) expectInterval(name, parameter, value);
};

export const backoffChecks = {
  attempts: expectQuantity,
  delay: expectDelay,
  maximumDelay: expectInterval,
  when: expectFunction,
};

/** The delay doubles with each attempt. This is a random time between half and all of it. */
export function usualDelay({ delay, maximumDelay }: BackoffOptions, attempt: number): number {
  const first = delay === undefined || typeof delay === 'function' ? 100 : toMillis(delay);
  const longest = toMillis(maximumDelay ?? Math.max(first, 30_000));
  return Math.min(first * 2 ** Math.min(attempt - 1, 64), longest) * (0.5 + Math.random() / 2);
}

/**
 * The milliseconds that a `delay` function asks for after a failed attempt, or `undefined` if the usual delay applies.
 * Throws `error` if no further attempt is to be made.
 */
export async function exactDelayAfter(
  name: string,
  options: BackoffOptions,
  error: unknown,
  attempt: number,
): Promise<number | undefined> {
  const { attempts = 3, delay, when } = options;
  if (attempt >= attempts || (when && !(await when(error, attempt)))) throw error;
  const exact = typeof delay === 'function' ? await delay(error, attempt) : undefined;
  if (exact === undefined) return undefined;
  expectInterval(name, "delay's result", exact);
  return toMillis(exact);
}
