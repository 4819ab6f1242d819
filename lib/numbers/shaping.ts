import { type Check, expectFinite, expectFunction, expectOptions, numberWhere, oneOf } from '../base/checks.js';
import { curveOf, type Easing, expectEasing } from './easings.js';

/** How an amount is shaped before it is used: by `limits`, then by `transform`, then by `easing`. */
export interface InterpolateOptions {
  /** For an amount outside 0 to 1: `'clamp'` (the default), `'wrap'` around, or `'ignore'` and extrapolate. */
  limits?: 'clamp' | 'wrap' | 'ignore' | undefined;
  /** Your own function of the amount. */
  transform?: ((amount: number) => number) | undefined;
  /** An easing, by name or as a function. */
  easing?: Easing | undefined;
}

export const shapingChecks = {
  limits: /* @__PURE__ */ oneOf('clamp', 'wrap', 'ignore'),
  transform: expectFunction,
  easing: expectEasing,
};

export const expectNumber: Check = /* @__PURE__ */ numberWhere('a number', value => !Number.isNaN(value));

const limiters = {
  clamp: (amount: number) => Math.min(Math.max(amount, 0), 1),
  // A positive whole number, such as 2, wraps to 1 and not to 0.
  wrap: (amount: number) => amount - Math.floor(amount) || (amount > 0 ? 1 : 0),
  ignore: (amount: number) => amount,
};

export function shaping({ limits = 'clamp', transform, easing }: InterpolateOptions): (amount: number) => number {
  const limit = limiters[limits];
  const ease = curveOf(easing);
  return amount => ease(transform ? transform(limit(amount)) : limit(amount));
}

/** Like `shaping`, but checks the options and each amount. `name` is the function that errors name. */
export function checkedShaping(name: string, options: InterpolateOptions = {}): (amount: number) => number {
  expectOptions(name, options, shapingChecks);
  const shape = shaping(options);
  return amount => {
    expectNumber(name, 'amount', amount);
    return shape(amount);
  };
}

/** Linear interpolation. An amount of 1 is a special case, because rounding can make `a + (b - a)` differ from `b`. */
export const mix = (amount: number, a: number, b: number): number => (amount === 1 ? b : a + (b - a) * amount);

export function expectEnds(name: string, a: unknown, b: unknown): void {
  expectFinite(name, 'a', a);
  expectFinite(name, 'b', b);
}
