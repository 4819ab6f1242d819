import { Stopped } from './errors.js';
import { ignore } from './promises.js';

const watchers = new WeakMap<AbortSignal, Set<() => void>>();

function notifyWatchers(this: AbortSignal): void {
  for (const watcher of watchers.get(this)!) watcher();
}

/**
 * Calls `watcher` on a future abort, and returns the way to stop watching. All the watchers of a signal share one
 * listener, since Node warns at more than ten.
 */
export function onAbort(signal: AbortSignal | undefined, watcher: () => void): () => void {
  if (!signal) return ignore;
  const all = watchers.get(signal) ?? new Set();
  watchers.set(signal, all);
  if (all.add(watcher).size === 1) signal.addEventListener('abort', notifyWatchers);
  return () => {
    if (all.delete(watcher) && !all.size) signal.removeEventListener('abort', notifyWatchers);
  };
}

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
    this.#controller?.abort(new Stopped());
  }
}
