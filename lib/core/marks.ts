/** There are no more values. */
export const END: unique symbol = Symbol();

/** There is no value yet. A wake follows when that may have changed. */
export const WAIT: unique symbol = Symbol();

/** No value: a step leaves this one out, or a stream has no current one. */
export const NONE: unique symbol = Symbol();

export type End = typeof END;
export type Wait = typeof WAIT;
export type None = typeof NONE;
