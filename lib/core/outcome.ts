import { END, type End, WAIT, type Wait } from './marks.js';

/** How a run ended. `cause` is the error, or the reason given to `dispose`. */
export interface Outcome {
  readonly failed?: boolean;
  readonly cause?: unknown;
}

export const DONE: Outcome = {};

export const failure = (cause: unknown): Outcome => ({ failed: true, cause });

export function rethrow(outcome: Outcome | undefined): void {
  if (outcome?.failed) throw outcome.cause;
}

/** What a feed with nothing queued gives: its input's error, its end, or `WAIT` while it has no outcome. */
export function whenEmpty(outcome: Outcome | undefined): End | Wait {
  rethrow(outcome);
  return outcome ? END : WAIT;
}
