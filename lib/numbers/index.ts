export { clamp } from './clamp.js';
export type { Easing, EasingName } from './easings.js';
export { interpolate } from './interpolate.js';
export { type Interpolator, interpolatorInterval, interpolatorStepped } from './interpolators.js';
export { percentPingPong } from './percent-ping-pong.js';
/** Functions of points. */
export * as Points from './points.js';
export type { Point } from './points.js';
export { scale, scaleClamped, scaler } from './scale.js';
export type { InterpolateOptions } from './shaping.js';
export type { Interval } from '../base/interval.js';
