export { array } from './array.js';
export { arrayObject } from './array-object.js';
export { count } from './count.js';
export { derived } from './derived.js';
export { event, eventField } from './event.js';
export { func } from './func.js';
export { iterator } from './iterator.js';
export { observable } from './observable.js';
export { boolean, number, string, value } from './value.js';
