import { TimeoutError } from '../../base/errors.js';
import { now } from '../../base/host.js';
import { onAbort } from '../../base/signals.js';
import { at } from '../../base/timers.js';
import { Call, type Task } from '../../kit/call.js';

/** Settles as `promise` does, or rejects as soon as `signal` aborts. */
function unlessAborted<T>(promise: PromiseLike<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const unwatch = onAbort(signal, () => (unwatch(), reject(signal.reason)));
    Promise.resolve(promise).finally(unwatch).then(resolve, reject);
    if (signal.aborted) reject(signal.reason);
  });
}

/** Gives each call a signal of its own, and after `millis` aborts that and fails, even if the call never settles. */
export function timeLimited<T, R>(fn: Task<T, R>, millis: number): Task<T, Promise<Awaited<R>>> {
  return async (value, context): Promise<Awaited<R>> => {
    const controller = new AbortController();
    const { signal } = controller;
    const unwatch = onAbort(context.signal, () => controller.abort(context.signal.reason));
    const cancel = at(now() + millis, () =>
      controller.abort(new TimeoutError(`retrying: an attempt took over ${millis} ms`)),
    );
    let succeeded = false;
    try {
      const result = await unlessAborted(Promise.resolve(fn(value, { signal, index: context.index })), signal);
      succeeded = true;
      return result as Awaited<R>;
    } finally {
      cancel();
      // A source that the call returned may still use the signal. Only a signal from outside can outlive the call.
      if (!succeeded || !(context instanceof Call)) unwatch();
    }
  };
}
