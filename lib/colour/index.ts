export { type ColourOptions, interpolator } from './interpolator.js';
