import { Aborted } from './errors.js';
import { watchSignal } from './host.js';
import { ignore } from './promises.js';

/** Calls `watcher` on a future abort, and returns the way to stop watching. */
export const onAbort = (signal: AbortSignal | undefined, watcher: () => void): (() => void) =>
  signal ? watchSignal(signal, watcher) : ignore;

/** Owns an `AbortSignal` that is only made if somebody asks for it, because making one takes microseconds. */
export class LazySignal {
  #controller?: AbortController;
  #aborted = false;

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#aborted) this.abort();
    return this.#controller.signal;
  }

  abort(): void {
    this.#aborted = true;
    this.#controller?.abort(new Aborted());
  }
}
