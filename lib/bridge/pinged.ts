import type { MaybePromise } from '../base/promises.js';
import type { Ping } from '../engine/feed.js';
import { type None, NONE, WAIT } from '../engine/marks.js';
import { Reader } from '../engine/reader.js';
import { dispose, type Recipe } from '../engine/recipe.js';
import { Channel, SETTERS } from './channel.js';
import { Pump } from './pump.js';

/** The function behind `From.func`. Calling `abort` ends the stream, and that call's result is not emitted. */
export type SourceFunction<T> = (abort: (reason?: unknown) => void) => MaybePromise<T>;

/** A pushed source that calls `fn` for each ping, one call at a time, and ends after `limit` calls. */
export function pinged<T>(fn: SourceFunction<T>, limit = Infinity, signal?: AbortSignal): Recipe<T> {
  type Task = () => MaybePromise<T | None>;
  const name = 'From.func';
  const tasks = new Channel<Task>(name);
  const results = new Channel<T>(name);
  let worker: Pump<T> | undefined;
  let lastPing: Ping | undefined;
  let owed = 0;

  const abort = (cause?: unknown): void => void dispose(recipe, { cause });
  const deliver = (value: T): void => {
    owed--;
    results.send(value);
    if (--limit <= 0) abort();
  };
  const schedule = (task: Task): void => {
    const work: Recipe<T> = { open: (wake, run) => tasks.open(wake, run) as never, step: () => (next: Task) => next() };
    worker ??= new Pump(
      wake => new Reader(work, wake, SETTERS, true),
      deliver,
      outcome => results.end(outcome),
    );
    tasks.send(task);
  };
  const recipe: Recipe<T> = {
    name,
    signal,
    drains: true,
    onPing(ping) {
      if (ping === lastPing) return;
      lastPing = ping;
      owed++;
      schedule(() => fn(abort));
    },
    onDispose: () => worker?.reader.close(),
    open(wake, run) {
      const feed = results.open(wake, run);
      const askers: Ping[] = [];
      const answered = (): unknown => askers.pop()?.onAnswered?.();
      return {
        pushed: true,
        poll() {
          const value = feed.poll();
          if (value === WAIT && !owed) answered();
          return value;
        },
        seal: feed.seal,
        close: () => (answered(), feed.close!()),
        ping(ping) {
          if (ping.onAnswered) askers[0] = ping;
          if (ping.final) schedule(() => (feed.seal!(), NONE));
          else recipe.onPing!(ping);
          return true;
        },
      };
    },
  };
  return recipe;
}
