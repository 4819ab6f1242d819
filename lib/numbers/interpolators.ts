import { expectFinite } from '../base/checks.js';
import { now } from '../base/host.js';
import { expectInterval, type Interval, toMillis } from '../base/interval.js';
import { checkedShaping, expectEnds, type InterpolateOptions, mix } from './shaping.js';

/** Gives the current value. Passing a new end, or a new start, keeps the progress made so far. */
export type Interpolator = (newB?: number, newA?: number) => number;

function interpolator(
  name: string,
  progress: () => number,
  a: number,
  b: number,
  options?: InterpolateOptions,
): Interpolator {
  expectEnds(name, a, b);
  const shape = checkedShaping(name, options);
  return (newB = b, newA = a) => {
    expectEnds(name, newA, newB);
    a = newA;
    b = newB;
    return mix(shape(progress()), a, b);
  };
}

/**
 * Goes from `a` to `b` by `increment` of the way on each call. The first call gives the value at `startAt`.
 *
 * @example
 * const next = Numbers.interpolatorStepped(0.5, 0, 10);
 * [next(), next(), next(), next()]; // => [0, 5, 10, 10]
 */
export function interpolatorStepped(
  increment: number,
  a = 0,
  b = 1,
  startAt = 0,
  options?: InterpolateOptions,
): Interpolator {
  expectFinite('interpolatorStepped', 'increment', increment);
  expectFinite('interpolatorStepped', 'startAt', startAt);
  let calls = 0;
  const progress = (): number => {
    const amount = startAt + increment * calls++;
    // Snaps to a whole number that is only a rounding error away. Otherwise 49 steps of 1/49 would fall short of 1.
    return Math.abs(amount - Math.round(amount)) < 1e-14 ? Math.round(amount) : amount;
  };
  return interpolator('interpolatorStepped', progress, a, b, options);
}

/**
 * Goes from `a` to `b` over `duration`, which starts now.
 *
 * @example
 * const fade = Numbers.interpolatorInterval(5, 0, 100);
 * await Flow.sleep(5);
 * fade(); // => 100
 */
export function interpolatorInterval(duration: Interval, a = 0, b = 1, options?: InterpolateOptions): Interpolator {
  expectInterval('interpolatorInterval', 'duration', duration);
  const millis = toMillis(duration);
  const start = now();
  return interpolator('interpolatorInterval', () => (millis ? (now() - start) / millis : 1), a, b, options);
}
