import { closedBy, closingDeadline } from '../base/closing-limit.js';
import { now } from '../base/host.js';
import { DONE, failure, type Outcome } from '../base/outcome.js';
import { isThenable } from '../base/promises.js';
import { onAbort } from '../base/signals.js';
import { at } from '../base/timers.js';
import { expectUnaborted, type Recipe } from '../engine/recipe.js';
import { Run } from '../engine/run.js';
import { Pump } from './pump.js';

/** Options of a sink. */
export interface SinkOptions {
  /** Stops the run, and makes the sink reject with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/**
 * What every sink does: hands each value to `receive`, waits if that returns a promise, and closes the run before it
 * settles. Resolves to whether `maximumWait` ran out.
 */
export function consume<T>(
  source: Recipe<T>,
  receive: (value: T) => unknown,
  signal?: AbortSignal,
  maximumWait = Infinity,
): Promise<boolean> {
  return new Promise((resolve, reject) => {
    expectUnaborted(source, signal);
    let finished = false;
    const due = now() + maximumWait;
    const finish = ({ failed, cause }: Outcome, late = false): void => {
      if (finished) return;
      finished = true;
      unwatch();
      cancel();
      const settle = (): void => (failed ? reject(cause) : resolve(late));
      const limit = late || signal?.aborted ? closingDeadline(!!pump.run.outcome) : due;
      const closing = closedBy(pump.run.close(), limit, signal);
      // An error in closing counts only if there is no other.
      if (closing) closing.then(settle, failed ? settle : reject);
      else settle();
    };
    const resume = (): void => pump.resume();
    const fail = (error: unknown): void => finish(failure(error));
    const deliver = (value: T): void => {
      const result = receive(value);
      if (!isThenable(result)) return;
      pump.pause();
      Promise.resolve(result).then(resume, fail);
    };
    const pump = new Pump(wake => new Run(source, wake), deliver, finish);
    // A run that has failed, and is still closing at the deadline, has failed all the same.
    const cancel = at(due, () => finish(pump.run.outcome ?? DONE, true));
    const unwatch = onAbort(signal, () => fail(signal!.reason));
    if (signal?.aborted) fail(signal.reason);
  });
}
