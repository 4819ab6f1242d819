import type { Ping } from '../core/feed.js';
import { NONE } from '../core/marks.js';
import type { MaybePromise } from '../core/promises.js';
import { dispose, type Recipe } from '../core/recipe.js';
import type { SourceFunction } from '../core/source.js';
import { Channel } from './channel.js';
import { Pump } from './pump.js';

/** A pushed source that calls `fn` for each ping, one call at a time, and ends after `limit` calls. */
export function pinged<T>(fn: SourceFunction<T>, limit = Infinity, signal?: AbortSignal): Recipe<T> {
  type Task = () => MaybePromise<T | typeof NONE>;
  const tasks = new Channel<Task>();
  const results = new Channel<T>();
  let worker: Pump<T> | undefined;
  let lastPing: Ping | undefined;

  const abort = (cause?: unknown): void => void dispose(recipe, { cause });
  const call: Task = () => fn(abort);
  const deliver = (value: T): void => {
    results.send(value);
    if (--limit <= 0) abort();
  };
  const schedule = (task: Task): void => {
    worker ??= new Pump<T>(
      { inputs: [{ open: wake => tasks.open(wake) }], step: () => (next: Task) => next() },
      deliver,
      outcome => results.end(outcome),
      true,
    );
    tasks.send(task);
  };
  const recipe: Recipe<T> = {
    signal,
    drains: true,
    onPing: ping => ping === lastPing || ((lastPing = ping) && schedule(call)),
    onDispose: () => worker?.close(),
    open(wake) {
      const feed = results.open(wake);
      const seal: Task = () => (feed.seal!(), NONE);
      return {
        pushed: true,
        poll: () => feed.poll(),
        seal: feed.seal,
        close: () => feed.close!(),
        backlog: () => feed.backlog!() + (worker?.reader.backlog() ?? 0),
        ping(ping) {
          if (ping.final) schedule(seal);
          else recipe.onPing!(ping);
          return true;
        },
      };
    },
  };
  return recipe;
}
