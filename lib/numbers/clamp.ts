import { refuse } from '../base/checks.js';
import { expectNumber } from './shaping.js';

/**
 * Keeps a number within `min` and `max`.
 *
 * @example
 * Numbers.clamp(1.5); // => 1
 */
export function clamp(value: number, min = 0, max = 1): number {
  expectNumber('clamp', 'value', value);
  expectNumber('clamp', 'min', min);
  expectNumber('clamp', 'max', max);
  if (min > max) refuse('clamp', 'min', `at most max (${max})`, min, RangeError);
  return Math.min(Math.max(value, min), max);
}
