// Records that are bad, or that fail the user's `parse`.
import { expectFunction } from '../base/checks.js';
import { after, isThenable, type MaybePromise } from '../base/promises.js';
import { type Nothing, NOTHING } from '../kit/steps.js';

/** The error for a bad line, row or item. */
export interface InvalidLine extends SyntaxError {
  /** The number of the line on which it starts, from 1. */
  line: number;
  /** Its text, with U+FFFD in place of bytes that do not decode. */
  text: string;
}

export type OnInvalid = (error: InvalidLine) => unknown;

/** The `parse` option. Its result, which is awaited, takes the place of the value. */
export interface WithParse<Value, Result> {
  /** Checks or converts each value, as a zod schema's `parse` does. What it throws makes the record a bad one. */
  parse: (value: Value) => Result;
}

// As with `JSON.parse`, nothing is known of the value, and `parse` is where the user says what it is.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type UncheckedJson = any;

/** The same option for `jsonLines`, whose signatures take it with no overload. */
export interface MayParse<Result> {
  /** Checks or converts each value, as a zod schema's `parse` does. What it throws makes the line a bad one. */
  parse?: ((value: UncheckedJson) => Result | PromiseLike<Result>) | undefined;
}

export const invalidChecks = { onInvalid: expectFunction, parse: expectFunction };

export const invalidRecord = (message: string, line: number, text: string, details?: ErrorOptions): InvalidLine =>
  Object.assign(new SyntaxError(message, details), { line, text });

/** Skips a bad record if there is an `onInvalid` to hear of it, and otherwise throws its error. */
export function reject(error: InvalidLine, onInvalid: OnInvalid | undefined): MaybePromise<Nothing> {
  if (!onInvalid) throw error;
  return after(onInvalid(error), (): Nothing => NOTHING);
}

/** What `parse` makes of `value`, or what `onFailure` makes of its error. */
export function parsed<Value, Result>(
  value: Value,
  parse: (value: Value) => MaybePromise<Result>,
  onFailure: (cause: unknown) => MaybePromise<Nothing>,
): MaybePromise<Result | Nothing> {
  let result: MaybePromise<Result>;
  try {
    result = parse(value);
  } catch (cause) {
    return onFailure(cause);
  }
  return isThenable(result) ? Promise.resolve(result as PromiseLike<Result>).catch(onFailure) : result;
}

/** The message of what a callback threw, on one line. zod's own message is pretty-printed JSON, so its issues are used. */
export function reasonOf(cause: unknown): string {
  const { issues, message } = Object(cause) as { issues?: unknown; message?: unknown };
  const hasIssues = Array.isArray(issues) && issues.length > 0 && issues.every(issue => issue?.message);
  if (!hasIssues) return String(message ?? cause).replace(/\s+/g, spaces => (spaces.includes('\n') ? ' ' : spaces));
  const placeOf = (path: unknown): string =>
    Array.isArray(path) && path.length ? `${path.map(part => String(part?.key ?? part)).join('.')}: ` : '';
  return issues.map(({ path, message }) => placeOf(path) + message).join('; ');
}
