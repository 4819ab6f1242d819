/** There are no more values. */
export const END: unique symbol = Symbol();

/** There is no value yet. A wake follows when that may have changed. */
export const WAIT: unique symbol = Symbol();

/** No value: a step leaves this one out, or a stream has no current one. */
export const NONE: unique symbol = Symbol();

export type End = typeof END;
export type Wait = typeof WAIT;
export type None = typeof NONE;

// For hot paths. Comparing a value of unknown type is a call into the engine, and the `typeof` spares most values that.
export const isMark = (value: unknown): value is End | Wait =>
  typeof value === 'symbol' && (value === WAIT || value === END);
