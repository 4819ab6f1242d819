import { now } from './host.js';
import { type Closing, handled } from './promises.js';
import { onAbort } from './signals.js';
import { at } from './timers.js';

/** The milliseconds that a close is waited for when a signal or a deadline has started it. */
const TIME_TO_CLOSE = 200;

/** When to stop waiting for a run that a signal or a deadline ends now. If it was closing already, that is at once. */
export const closingDeadline = (wasClosing: boolean): number => now() + (wasClosing ? 0 : TIME_TO_CLOSE);

/**
 * Waits for `closing`, but only until the time `due`, or a later abort of `signal`. Some closes never settle:
 * cancelling one branch of a tee waits for the other. The close itself goes on.
 */
export function closedBy(closing: Closing, due: number, signal?: AbortSignal): Closing {
  if (!closing || (due === Infinity && !signal)) return closing;
  const waiting = new Promise<unknown>((resolve, reject) => {
    const giveUp = (): void => {
      release();
      resolve(undefined);
    };
    const cancel = at(due, giveUp);
    const unwatch = onAbort(signal?.aborted ? undefined : signal, giveUp);
    const release = (): void => {
      cancel();
      unwatch();
    };
    closing.then(release, release);
    closing.then(resolve, reject);
    if (due <= now()) giveUp();
  });
  return handled(waiting);
}
