// The key of a stream's recipe names the version, so only copies with the same engine ever see each other's marks.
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

// For hot paths. Comparing a value of unknown type is a call into the engine, and the `typeof` spares most values that.
export const isMark = (value: unknown): value is End | Wait =>
  typeof value === 'symbol' && (value === WAIT || value === END);

/** What a feed with nothing queued gives: its input's error, its end, or `WAIT` while it has no outcome. */
export function whenEmpty(outcome: Outcome | undefined): End | Wait {
  rethrow(outcome);
  return outcome ? END : WAIT;
}
