import { expectFinite, expectRecord } from '../base/checks.js';
import { checkedShaping, type InterpolateOptions, mix } from './shaping.js';

/** A point in two or three dimensions. */
export interface Point {
  x: number;
  y: number;
  z?: number;
}

/**
 * The point that lies `amount` of the way from `a` to `b`. It has `z` if either has, with 0 for a missing one.
 *
 * @example
 * Numbers.Points.interpolate(0.5, { x: 0, y: 0 }, { x: 4, y: 8 }); // => { x: 2, y: 4 }
 */
export function interpolate(amount: number, a: Point, b: Point, options?: InterpolateOptions): Point {
  const name = 'Points.interpolate';
  const shaped = checkedShaping(name, options)(amount);
  expectRecord(name, 'a', a);
  expectRecord(name, 'b', b);
  const along = (axis: string, from: number, to: number): number => {
    expectFinite(name, `a.${axis}`, from);
    expectFinite(name, `b.${axis}`, to);
    return mix(shaped, from, to);
  };
  const point = { x: along('x', a.x, b.x), y: along('y', a.y, b.y) };
  return (a.z ?? b.z) === undefined ? point : { ...point, z: along('z', a.z ?? 0, b.z ?? 0) };
}
