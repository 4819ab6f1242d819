import { isObject } from '../base/checks.js';
import { checkedShaping, expectEnds, type InterpolateOptions, mix } from './shaping.js';

/**
 * The number that lies `amount` of the way from `a` to `b`.
 *
 * @example
 * Numbers.interpolate(0.25, 0, 100); // => 25
 * Numbers.interpolate(0.5, 0, 100, { easing: 'quadIn' }); // => 25
 */
export function interpolate(amount: number, a: number, b: number, options?: InterpolateOptions): number;
/** A function that goes from `a` to `b` by the amount that it is given. */
export function interpolate(a: number, b: number, options?: InterpolateOptions): (amount: number) => number;
/** A function that goes `amount` of the way between the two numbers that it is given. */
export function interpolate(amount: number, options?: InterpolateOptions): (a: number, b: number) => number;
export function interpolate(
  first: number,
  second?: number | InterpolateOptions,
  third?: number | InterpolateOptions,
  fourth?: InterpolateOptions,
): unknown {
  const isOptions = (value: unknown): value is InterpolateOptions | undefined => value === undefined || isObject(value);
  // interpolate(amount, options?)
  if (isOptions(second) && third === undefined) return between(checkedShaping('interpolate', second)(first));
  // interpolate(amount, a, b, options?)
  if (!isOptions(third) || fourth) {
    const amount = checkedShaping('interpolate', fourth)(first);
    return between(amount)(second as number, third as number);
  }
  // interpolate(a, b, options?)
  expectEnds('interpolate', first, second);
  const shape = checkedShaping('interpolate', third);
  return (amount: number) => mix(shape(amount), first, second as number);
}

const between =
  (amount: number) =>
  (a: number, b: number): number => {
    expectEnds('interpolate', a, b);
    return mix(amount, a, b);
  };
