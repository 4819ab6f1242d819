export type { Interval } from '../base/interval.js';
export { continuously, type Continuously } from './continuously.js';
export { interval } from './interval.js';
export { sleep, type WaitOptions } from './sleep.js';
