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
