import { isDate, refuse } from './checks.js';
import { handleIfPromise } from './promises.js';

/** The time that a value carries: milliseconds, a `Date` or an ISO date. */
export type Time = number | Date | string;

// Text of any other form is refused, because `Date.parse` would guess: it reads "12" as December 2001.
const ISO_DATE = /^[+-]?\d{4,6}-\d\d(?:-(\d\d))?(?:[T ]\d\d:\d\d|$)/;

/** The result of a `time` option in milliseconds. Throws if it is no `Time`. */
export function millisOf(name: string, time: unknown, option = 'time'): number {
  if (typeof time === 'number' && Number.isFinite(time)) return time;
  let millis = NaN;
  if (isDate(time)) millis = Number(time);
  else if (typeof time === 'string' && ISO_DATE.test(time)) millis = Date.parse(time);
  if (!Number.isNaN(millis)) return millis;
  handleIfPromise(time);
  return refuse(name, `${option}'s result`, 'milliseconds, a valid Date or an ISO date', time);
}
