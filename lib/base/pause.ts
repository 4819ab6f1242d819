import { now } from './host.js';
import { onAbort } from './signals.js';
import { at } from './timers.js';

/** Waits, or rejects with the signal's reason. Leaves neither timer nor listener. */
export function pause(millis: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const cancel = at(now() + millis, () => {
      unwatch();
      resolve();
    });
    const unwatch = onAbort(signal, () => {
      cancel();
      unwatch();
      reject(signal!.reason);
    });
  });
}
