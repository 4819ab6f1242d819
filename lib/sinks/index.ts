export { forEach } from './for-each.js';
export { reduce } from './reduce.js';
export { takeNextValue } from './take-next-value.js';
export { toArray, toArrayOrThrow } from './to-array.js';
export { toGenerator } from './to-generator.js';
