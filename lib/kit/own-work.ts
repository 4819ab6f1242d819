// A `monitor` takes a stage whose input has a read pending to be waiting. These tell it when that stage works
// meanwhile.
import { isThenable, type MaybePromise } from '../base/promises.js';
import { type Feed, relay, type Wake } from '../engine/feed.js';
import { WAIT } from '../engine/marks.js';
import type { Meter, Recipe, RunContext } from '../engine/recipe.js';
import { Run } from '../engine/run.js';

/** Calls `fn`, and changes the stage's count of tasks by `change` until its result has settled. */
function during<T>(meter: Meter | undefined, change: number, fn: () => MaybePromise<T>): MaybePromise<T> {
  if (!meter) return fn();
  const undo = (): void => meter.onTask(-change);
  let pending: Promise<T> | undefined;
  meter.onTask(change);
  try {
    const result = fn();
    if (!isThenable(result)) return result;
    pending = Promise.resolve(result as PromiseLike<T>);
    return pending;
  } finally {
    if (pending) pending.then(undo, undo);
    else undo();
  }
}

/** Calls `fn`, and counts the stage as working until its result has settled. */
export const asWork = <T>(context: RunContext, fn: () => MaybePromise<T>): MaybePromise<T> =>
  during(context.meter, 1, fn);

/** For a user's operator, which counts as working except while it reads an input. `fn` is such a read. */
export const asWait = <T>(context: RunContext, fn: () => MaybePromise<T>): MaybePromise<T> =>
  during(context.meter, -1, fn);

/** A callback whose calls run in the background, whether or not the stage's reader is waiting. */
export function ownCalls<A, B>({ meter }: RunContext, fn: (first: A, second: B) => unknown): typeof fn {
  if (!meter) return fn;
  return (first, second) => {
    let result: unknown;
    meter.onCall(1);
    try {
      result = fn(first, second);
    } finally {
      meter.onCall(-1);
    }
    return isThenable(result) ? countWhilePending(meter, Promise.resolve(result)) : result;
  };
}

/**
 * Counts a call as work until its promise settles. The count starts one promise callback late: an async function that
 * has finished already must not be blamed for what other stages do before its promise is seen.
 */
function countWhilePending(meter: Meter, promise: Promise<unknown>): Promise<unknown> {
  let state: 'new' | 'counted' | 'settled' = 'new';
  const settle = (): void => {
    if (state === 'counted') meter.onCall(-1);
    state = 'settled';
  };
  promise.then(settle, settle);
  Promise.resolve().then(() => {
    if (state === 'settled') return;
    state = 'counted';
    meter.onCall(1);
  });
  return promise;
}

/** A source that the stage has opened itself. Waiting for its values is the stage's work, unless they are pushed. */
export function ownSource<T>({ meter }: RunContext, source: Recipe<T>): Recipe<T> {
  if (!meter) return source;
  const open = (wake: Wake, context: RunContext): Feed<T> => {
    const run = new Run(source, wake, context, true);
    let isWorking = false;
    const note = (working: boolean): void => {
      if (working !== isWorking) meter.onTask(working ? 1 : -1);
      isWorking = working;
    };
    return relay(run, {
      poll() {
        note(true);
        const value = run.poll();
        note(value === WAIT && !run.pushed);
        return value;
      },
      close(earlier) {
        note(false);
        return run.close(earlier);
      },
    });
  };
  return { inputs: [source], open };
}
