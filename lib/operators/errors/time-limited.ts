import { asOwnAbort, TimeoutError } from '../../base/errors.js';
import { now } from '../../base/host.js';
import { onAbort } from '../../base/signals.js';
import { at } from '../../base/timers.js';
import { Call, type Task } from '../../kit/call.js';

/** Settles as `promise` does, or rejects as soon as `signal` aborts. */
function unlessAborted<T>(promise: PromiseLike<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const unwatch = onAbort(signal, () => {
      unwatch();
      reject(signal.reason);
    });
    Promise.resolve(promise).finally(unwatch).then(resolve, reject);
    if (signal.aborted) reject(signal.reason);
  });
}

/** Gives each call of `fn` its own signal. After `millis` that signal aborts and the call fails, even if `fn` hangs. */
export function timeLimited<T, R>(fn: Task<T, R>, millis: number): Task<T, Promise<Awaited<R>>> {
  return async (value, context): Promise<Awaited<R>> => {
    const controller = new AbortController();
    const { signal } = controller;
    const unwatch = onAbort(context.signal, () => controller.abort(context.signal.reason));
    let timeout: TimeoutError | undefined;
    const cancel = at(now() + millis, () => {
      // The call's failure is a real error. The signal's reason is another object, because an abort is never raised.
      timeout = new TimeoutError(`retrying: an attempt took over ${millis} ms`);
      controller.abort(asOwnAbort(new TimeoutError(timeout.message)));
    });
    let succeeded = false;
    try {
      const result = await unlessAborted(Promise.resolve(fn(value, { signal, index: context.index })), signal);
      succeeded = true;
      return result as Awaited<R>;
    } catch (error) {
      throw timeout ?? error;
    } finally {
      cancel();
      // After a success, `fn` may have returned a source that still uses the signal, so aborts are still passed on.
      // That is safe only for a `Call`, which serves one value. Any other signal may live long, and would collect
      // listeners.
      if (!succeeded || !(context instanceof Call)) unwatch();
    }
  };
}
