import { expectFunction, expectOptions, isFunction } from '../base/checks.js';
import { raise } from '../base/errors.js';
import { failure } from '../base/outcome.js';
import { isThenable, type MaybePromise } from '../base/promises.js';
import { dispose } from '../engine/recipe.js';
import { Stream } from '../stream/stream.js';
import { pushChecks, pushed, type PushOptions } from './pushed.js';

/** What the `setup` of `From.observable` is given. After its clean-up has run, `set` does nothing. */
export interface Producer<T> {
  /** Emits a value. */
  set(value: T): void;
  /** Ends the stream with an error. */
  fail(error: unknown): void;
  /** Ends the stream, for good. */
  dispose(reason?: unknown): void;
}

type CleanUp = (() => unknown) | undefined | void;

/**
 * A pushed source around any callback API. `setup` runs for the first reader, and the function that it returns runs
 * after the last.
 *
 * @example
 * const ticks = Rx.From.observable<string>(({ set }) => {
 *   const timer = setInterval(() => set('tick'), 5);
 *   return () => clearInterval(timer);
 * });
 * await Rx.toArray(ticks, { limit: 2 }); // => ['tick', 'tick']
 */
export function observable<T>(
  setup: (producer: Producer<T>) => MaybePromise<CleanUp>,
  options: PushOptions = {},
): Stream<T> {
  expectFunction('From.observable', 'setup', setup);
  expectOptions('From.observable', options, pushChecks);
  const connect = (): (() => unknown) => {
    let live = true;
    const fail = (error: unknown): void => void (live && channel.end(failure(error)));
    const result = setup({
      set: value => void (live && channel.send(value)),
      fail,
      dispose: cause => void (live && dispose(recipe, { cause })),
    });
    let cleanUp = isThenable(result) ? undefined : result;
    // A stop does not wait for an async `setup`. Its clean-up then runs as soon as it is known.
    if (isThenable(result))
      Promise.resolve(result)
        .then(late => (live ? void (cleanUp = late) : run(late)), fail)
        .catch(raise);
    return () => {
      live = false;
      return run(cleanUp);
    };
  };
  const { channel, recipe } = pushed<T>('From.observable', options, { connect });
  return new Stream(recipe);
}

const run = (cleanUp: unknown): unknown => isFunction(cleanUp) && cleanUp();
