// What only a server runtime offers. Browser bundles get host.browser.ts instead, through package.json's `browser`.
import { ignore } from './promises.js';
import * as plain from './host.browser.js';

/** @internal */
type Process = Pick<NodeJS.Process, 'getBuiltinModule'>;

/** @internal Node's own modules, reached with no import, so that this file also loads in a page. */
export const nodeProcess = (): Process | undefined => {
  const { process } = globalThis as { process?: Partial<Process> };
  return process?.getBuiltinModule ? (process as Process) : undefined;
};

// Taken at load, so that a fake clock which nobody advances cannot stall a pipeline that uses no time.
const immediate = (globalThis as { setImmediate?: (callback: () => void) => unknown }).setImmediate;

/** Calls back once the event loop has turned. */
export const nextTurn = (callback: () => void): unknown => (immediate ?? plain.nextTurn)(callback);

let hooks: typeof import('node:async_hooks') | undefined;

/** Gives a function that makes calls in the `AsyncLocalStorage` context of this moment. */
export function keepContext(): (call: () => void) => void {
  hooks ??= nodeProcess()?.getBuiltinModule('node:async_hooks');
  if (!hooks) return plain.keepContext();
  const resource = new hooks.AsyncResource('pullrx');
  return call => resource.runInAsyncScope(call);
}

/** The `setTimeout` that `isNodeMock` was worked out for. */
let examined: unknown;
let isNodeMock = false;

/**
 * The time on the mock clock of `node:test`, if that is in use. That clock leaves `performance.now` alone, so its time
 * has to be read from when a new timer is due.
 */
function mockTime(): number | undefined {
  const timer = setTimeout(ignore, 1) as unknown as { runAt?: number };
  clearTimeout(timer as never);
  return timer?.runAt && timer.runAt - 1;
}

/** Under a fake that replaces only `setTimeout`, timers fire before the clock says so. `now` adds this to keep up. */
let lead = 0;

/** `setTimeout`. A `weak` timer does not keep the process alive. */
export function startTimer(fire: () => void, millis: number, weak?: boolean): ReturnType<typeof setTimeout> {
  const due = now() + millis;
  const timer = setTimeout(() => {
    const early = Math.ceil(due - now());
    // A real timer is early by a millisecond or two at most.
    if (early > 3) lead += early;
    fire();
  }, millis);
  if (weak) timer.unref?.();
  return timer;
}

/** Monotonic milliseconds. The clock is looked up on each call, so that a fake one takes effect. */
export function now(): number {
  if (examined !== setTimeout) {
    examined = setTimeout;
    isNodeMock = mockTime() !== undefined;
  }
  return (isNodeMock ? mockTime()! : performance.now()) + lead;
}

const watchers = new WeakMap<AbortSignal, Set<() => void>>();

function notifyWatchers(this: AbortSignal): void {
  for (const watcher of watchers.get(this)!) watcher();
}

/** All the watchers of a signal share one listener, since Node warns at more than ten. */
export function watchSignal(signal: AbortSignal, watcher: () => void): () => void {
  const all = watchers.get(signal) ?? new Set();
  watchers.set(signal, all);
  if (all.add(watcher).size === 1) signal.addEventListener('abort', notifyWatchers);
  return () => {
    if (all.delete(watcher) && !all.size) signal.removeEventListener('abort', notifyWatchers);
  };
}
