// The `path` option.
import { type Check, refuse } from '../../base/checks.js';

export type Path = string | readonly (string | number)[];

const isStep = (step: unknown): boolean =>
  typeof step === 'string' || (Number.isSafeInteger(step) && (step as number) >= 0);

export const expectPath: Check = (name, parameter, value) => {
  if (typeof value === 'string') {
    if (value.split('.').includes(''))
      refuse(name, parameter, "keys with a dot between them, such as 'data.rows', or a list", value, RangeError);
  } else if (Array.isArray(value)) {
    for (const step of value) if (!isStep(step)) refuse(name, `each part of ${parameter}`, 'a key or an index', step);
  } else {
    refuse(name, parameter, 'a string or a list of keys', value);
  }
};

/** As in JavaScript, an index and a key of the same digits are one thing. */
export const keysOf = (path: Path = []): string[] => (typeof path === 'string' ? path.split('.') : path.map(String));

/** The path in a form that the option takes. */
export const showPath = (keys: readonly string[]): string =>
  JSON.stringify(keys.every(key => key && !key.includes('.')) ? keys.join('.') : keys);
