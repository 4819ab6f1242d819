import { type Check, expectOptions, isObject, numberWhere, refuse } from './checks.js';

/** A length of time in parts, which are summed. */
export interface IntervalParts {
  millis?: number | undefined;
  secs?: number | undefined;
  mins?: number | undefined;
  hours?: number | undefined;
}

/** A length of time: milliseconds, or parts such as `{ mins: 1, secs: 30 }`. */
export type Interval = number | IntervalParts;

const EXPECTED = 'milliseconds (0 or more) or { millis, secs, mins, hours }';
const expectMillis = /* @__PURE__ */ numberWhere(EXPECTED, value => value >= 0);
const part = /* @__PURE__ */ numberWhere('0 or more', value => value >= 0);

export function toMillis(interval: Interval): number {
  if (typeof interval === 'number') return interval;
  const { millis = 0, secs = 0, mins = 0, hours = 0 } = interval;
  return millis + (secs + (mins + hours * 60) * 60) * 1000;
}

export const expectInterval: Check = (name, parameter, value) => {
  if (!isObject(value)) return expectMillis(name, parameter, value);
  expectOptions(name, value, { millis: part, secs: part, mins: part, hours: part }, parameter);
  if (Object.values(value).every(amount => amount === undefined)) refuse(name, parameter, EXPECTED, value);
};

/** For something that repeats, where no time at all would be a busy loop. */
export const expectPeriod: Check = (name, parameter, value) => {
  expectInterval(name, parameter, value);
  if (toMillis(value as Interval) === 0) refuse(name, parameter, 'longer than 0 ms', 0, RangeError);
};
