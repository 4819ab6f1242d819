import * as d3 from 'd3-ease';
import { type Check, isFunction, oneOf } from '../base/checks.js';

type Family = 'sine' | 'quad' | 'cubic' | 'quart' | 'quint' | 'expo' | 'circ' | 'back' | 'elastic' | 'bounce';

/** The name of a built-in easing, such as `'quadIn'`. */
export type EasingName =
  'linear' | `${Family}${'In' | 'Out' | 'InOut'}` | 'arch' | 'bell' | 'smoothstep' | 'smootherstep';

/** A built-in easing, or your own function of an amount from 0 to 1. */
export type Easing = EasingName | Curve;

type Curve = (amount: number) => number;

// Built on first use, so that a bundler can leave the table out of a program that never needs it.
let curves: Record<EasingName, Curve> | undefined;

function namedCurves(): Record<EasingName, Curve> {
  curves ??= buildCurves();
  return curves;
}

// prettier-ignore
const buildCurves = (): Record<EasingName, Curve> => ({
  linear: d3.easeLinear,
  sineIn: d3.easeSinIn, sineOut: d3.easeSinOut, sineInOut: d3.easeSinInOut,
  quadIn: d3.easeQuadIn, quadOut: d3.easeQuadOut, quadInOut: d3.easeQuadInOut,
  cubicIn: d3.easeCubicIn, cubicOut: d3.easeCubicOut, cubicInOut: d3.easeCubicInOut,
  quartIn: d3.easePolyIn.exponent(4), quartOut: d3.easePolyOut.exponent(4), quartInOut: d3.easePolyInOut.exponent(4),
  quintIn: d3.easePolyIn.exponent(5), quintOut: d3.easePolyOut.exponent(5), quintInOut: d3.easePolyInOut.exponent(5),
  expoIn: d3.easeExpIn, expoOut: d3.easeExpOut, expoInOut: d3.easeExpInOut,
  circIn: d3.easeCircleIn, circOut: d3.easeCircleOut, circInOut: d3.easeCircleInOut,
  backIn: d3.easeBackIn, backOut: d3.easeBackOut, backInOut: d3.easeBackInOut,
  elasticIn: d3.easeElasticIn, elasticOut: d3.easeElasticOut, elasticInOut: d3.easeElasticInOut,
  bounceIn: d3.easeBounceIn, bounceOut: d3.easeBounceOut, bounceInOut: d3.easeBounceInOut,
  // Measured from the nearer end, since the sine of pi is not quite 0 in floating point.
  arch: t => Math.sin(Math.PI * Math.min(t, 1 - t)),
  bell: t => (1 - Math.cos(2 * Math.PI * t)) / 2,
  smoothstep: t => t * t * (3 - 2 * t),
  smootherstep: t => t * t * t * (10 + t * (6 * t - 15)),
});

export const expectEasing: Check = (name, parameter, value) => {
  if (!isFunction(value)) oneOf(...Object.keys(namedCurves()))(name, parameter, value);
};

export function curveOf(easing: Easing = amount => amount): Curve {
  return typeof easing === 'string' ? namedCurves()[easing] : easing;
}
