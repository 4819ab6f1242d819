import { expectBoolean, expectFinite } from '../base/checks.js';
import { clamp } from './clamp.js';
import { curveOf, type Easing, expectEasing } from './easings.js';
import { expectNumber, mix } from './shaping.js';

function scaling(
  name: string,
  inMin: number,
  inMax: number,
  outMin: number,
  outMax: number,
  easing: Easing | undefined,
  clamped: boolean,
): (value: number) => number {
  expectFinite(name, 'inMin', inMin);
  expectFinite(name, 'inMax', inMax);
  expectFinite(name, 'outMin', outMin);
  expectFinite(name, 'outMax', outMax);
  if (easing !== undefined) expectEasing(name, 'easing', easing);
  const ease = curveOf(easing);
  return value => {
    expectNumber(name, 'value', value);
    if (inMin === inMax) return outMax;
    const amount = (value - inMin) / (inMax - inMin);
    // Clamped twice, because an easing can overshoot.
    return mix(clamped ? clamp(ease(clamp(amount))) : ease(amount), outMin, outMax);
  };
}

/**
 * Maps a number from one range to another, without clamping. An empty input range gives `outMax`.
 *
 * @example
 * Numbers.scale(15, 10, 20, 0, 100); // => 50
 */
export function scale(value: number, inMin: number, inMax: number, outMin = 0, outMax = 1, easing?: Easing): number {
  return scaling('scale', inMin, inMax, outMin, outMax, easing, false)(value);
}

/**
 * Like `scale`, but stays within the output range, even if `outMin` is greater than `outMax`.
 *
 * @example
 * Numbers.scaleClamped(30, 10, 20, 100, 0); // => 0
 */
export function scaleClamped(
  value: number,
  inMin: number,
  inMax: number,
  outMin = 0,
  outMax = 1,
  easing?: Easing,
): number {
  return scaling('scaleClamped', inMin, inMax, outMin, outMax, easing, true)(value);
}

/**
 * `scale` or `scaleClamped` as a function of the value alone.
 *
 * @example
 * [0, 5].map(Numbers.scaler(0, 10)); // => [0, 0.5]
 */
export function scaler(
  inMin: number,
  inMax: number,
  outMin = 0,
  outMax = 1,
  easing?: Easing,
  clamped = false,
): (value: number) => number {
  expectBoolean('scaler', 'clamped', clamped);
  return scaling('scaler', inMin, inMax, outMin, outMax, easing, clamped);
}
