import { failure } from '../base/outcome.js';
import type { MaybePromise } from '../base/promises.js';
import { type None, NONE } from '../engine/marks.js';
import type { Ping } from '../engine/ping.js';
import { dispose, type Recipe } from '../engine/recipe.js';
import { Channel } from './channel.js';
import { subscribe } from './subscribe.js';

/** The function behind `From.func`. Calling `abort` ends the stream, and that call's result is not emitted. */
export type SourceFunction<T> = (abort: (reason?: unknown) => void) => MaybePromise<T>;

/** A pushed source that calls `fn` for each ping, one call at a time, and ends after `limit` calls. */
export function pinged<T>(fn: SourceFunction<T>, limit = Infinity, signal?: AbortSignal): Recipe<T> {
  type Task = () => MaybePromise<T | None>;
  const name = 'From.func';
  const tasks = new Channel<Task>(name);
  const results = new Channel<T>(name);
  let stopWorking: (() => void) | undefined;
  let lastPing: Ping | undefined;

  function abort(cause?: unknown): void {
    dispose(recipe, { cause });
  }

  function deliver(value: T): void {
    results.send(value);
    limit--;
    if (limit <= 0) abort();
  }

  /** Tasks are the values of a stream whose one step calls them. That makes each wait for the one before. */
  function schedule(task: Task): void {
    const work: Recipe<T> = {
      open: (wake, context) => tasks.open(wake, context) as never,
      step: () => (next: Task) => next(),
    };
    stopWorking ??= subscribe(work, deliver, { onError: error => results.end(failure(error)) });
    tasks.send(task);
  }

  /** Calls `action` once all the calls that have been asked for so far have finished. */
  function afterCalls(action: () => void): void {
    schedule(() => {
      action();
      return NONE;
    });
  }

  const recipe: Recipe<T> = {
    name,
    signal,
    onPing(ping) {
      if (ping !== lastPing && !ping.final) schedule(() => fn(abort));
      lastPing = ping;
    },
    onDispose: () => stopWorking?.(),
    open(wake, context) {
      const { meter } = context;
      const mailbox = results.open(wake, context);
      mailbox.ping = ping => {
        meter?.onCall(1);
        recipe.onPing!(ping);
        if (meter) afterCalls(() => meter.onCall(-1));
        if (ping.onQueued) afterCalls(() => ping.onQueued!(mailbox));
        return true;
      };
      return mailbox;
    },
  };
  return recipe;
}
