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

  const abort = (cause?: unknown): void => void dispose(recipe, { cause });
  const deliver = (value: T): void => {
    results.send(value);
    if (--limit <= 0) abort();
  };
  const schedule = (task: Task): void => {
    const work: Recipe<T> = {
      open: (wake, context) => tasks.open(wake, context) as never,
      step: () => (next: Task) => next(),
    };
    stopWorking ??= subscribe(work, deliver, { onError: error => results.end(failure(error)) });
    tasks.send(task);
  };
  const recipe: Recipe<T> = {
    name,
    signal,
    onPing(ping) {
      if (ping !== lastPing && !ping.final) schedule(() => fn(abort));
      lastPing = ping;
    },
    onDispose: () => stopWorking?.(),
    open(wake, context) {
      const feed = results.open(wake, context);
      feed.ping = ping => {
        recipe.onPing!(ping);
        if (ping.onQueued) schedule(() => (ping.onQueued!(feed), NONE));
        return true;
      };
      return feed;
    },
  };
  return recipe;
}
