// The marks are what a poll or a step gives in place of a value. They are registered symbols, because two installed
// copies of the same version run each other's recipes.
import { type Outcome, rethrow } from '../base/outcome.js';

/** There are no more values. */
export const END: unique symbol = Symbol.for('pullrx.end');

/** There is no value yet. A wake follows when that may have changed. */
export const WAIT: unique symbol = Symbol.for('pullrx.wait');

/** No value: a step leaves this one out, or a stream has no current one. */
export const NONE: unique symbol = Symbol.for('pullrx.none');

export type End = typeof END;
export type Wait = typeof WAIT;
export type None = typeof NONE;

// In V8, comparing a value of unknown type is slow. Checking `typeof` first spares ordinary values that.
export const isMark = (value: unknown): value is End | Wait =>
  typeof value === 'symbol' && (value === WAIT || value === END);

/** What a feed with nothing queued gives: its input's error, its end, or `WAIT` while it has no outcome. */
export function whenEmpty(outcome: Outcome | undefined): End | Wait {
  rethrow(outcome);
  return outcome ? END : WAIT;
}
