/** Throws if `value` is not valid for `parameter` of the function `name`. */
export type Check = (name: string, parameter: string, value: unknown) => void;

export const isObject = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === 'object' && value !== null;

export const isFunction = (value: unknown): value is (...parameters: unknown[]) => unknown =>
  typeof value === 'function';

/** Unlike `instanceof`, this also holds for a date of another realm. */
export const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === '[object Date]';

/** A value as an error message shows it. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (isFunction(value)) return 'a function';
  if (Array.isArray(value)) return 'an array';
  return isObject(value) ? 'an object' : String(value);
}

/** Throws the error for a bad argument, such as `take: quantity must be a whole number, got -1`. */
export function refuse(
  name: string,
  parameter: string,
  expected: string,
  value: unknown,
  Kind: new (message: string) => Error = TypeError,
): never {
  throw new Kind(`${name}: ${parameter} must be ${expected}, got ${describe(value)}`);
}

export const expectAnything: Check = () => {};

export const expectFunction: Check = (name, parameter, value) => {
  if (!isFunction(value)) refuse(name, parameter, 'a function', value);
};

export const expectBoolean: Check = (name, parameter, value) => {
  if (typeof value !== 'boolean') refuse(name, parameter, 'true or false', value);
};

export const expectString: Check = (name, parameter, value) => {
  if (typeof value !== 'string') refuse(name, parameter, 'a string', value);
};

export const expectKey: Check = (name, parameter, value) => {
  if (!['string', 'number', 'symbol'].includes(typeof value)) refuse(name, parameter, 'a property name', value);
};

export const expectArray: Check = (name, parameter, value) => {
  if (!Array.isArray(value)) refuse(name, parameter, 'an array', value);
};

export const expectRecord: Check = (name, parameter, value) => {
  if (!isObject(value) || Array.isArray(value)) refuse(name, parameter, 'an object', value);
};

export const isSignal = (value: unknown): value is AbortSignal =>
  isObject(value) && 'aborted' in value && isFunction(value.addEventListener);

export const expectSignal: Check = (name, parameter, value) => {
  if (!isSignal(value)) refuse(name, parameter, 'an AbortSignal', value);
};

export const numberWhere =
  (expected: string, holds: (value: number) => boolean): Check =>
  (name, parameter, value) => {
    if (typeof value !== 'number') refuse(name, parameter, expected, value);
    if (!holds(value)) refuse(name, parameter, expected, value, RangeError);
  };

/** `Infinity` passes, and stands for no limit. */
const wholeFrom = (least: number): Check =>
  numberWhere(`a whole number, ${least} or more`, value => value >= least && Math.floor(value) === value);

export const expectCount: Check = /* @__PURE__ */ wholeFrom(0);

export const expectQuantity: Check = /* @__PURE__ */ wholeFrom(1);

export const expectFinite: Check = /* @__PURE__ */ numberWhere('a finite number', Number.isFinite);

export const expectFraction: Check = /* @__PURE__ */ numberWhere('from 0 to 1', value => value >= 0 && value <= 1);

export const oneOf =
  (...choices: readonly unknown[]): Check =>
  (name, parameter, value) => {
    if (choices.includes(value)) return;
    const Kind = typeof value === 'string' ? RangeError : TypeError;
    refuse(name, parameter, `one of ${choices.map(describe).join(', ')}`, value, Kind);
  };

/** Whether `value` was made by `{}` or has no prototype. It also holds for the objects of another realm. */
export const isPlainObject = (value: unknown): value is Record<PropertyKey, unknown> =>
  isObject(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);

/**
 * An argument past a function's last is ignored, since Node's `pipeline` and an array's `map` pass such arguments. The
 * exception is a request for concurrency where other libraries have that option, which would silently not be met.
 */
export function expectNoConcurrency(name: string, [options]: readonly unknown[], instead: string): void {
  if (isObject(options) && options.concurrency !== undefined)
    refuse(name, 'concurrency', `left out (for that, use ${instead})`, options.concurrency);
}

/** Checks each option that is set, and refuses a key that has no check. */
export function expectOptions<Options extends object>(
  name: string,
  options: Options,
  checks: { [Key in keyof Options]-?: Check },
  parameter = 'options',
): void {
  expectRecord(name, parameter, options);
  if (isSignal(options)) refuse(name, parameter, 'an object such as { signal }', 'AbortSignal');
  for (const key in options) {
    if (!Object.hasOwn(checks, key)) {
      const known = Object.keys(checks).join(' or ');
      refuse(name, `unknown option ${describe(key)}. Here an option`, known, key);
    }
    if (options[key] !== undefined) checks[key](name, key, options[key]);
  }
}
