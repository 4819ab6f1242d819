import { expectFunction, expectOptions, isFunction } from '../base/checks.js';
import { raise } from '../base/errors.js';
import { failure } from '../base/outcome.js';
import { isThenable, type MaybePromise } from '../base/promises.js';
import { dispose } from '../engine/recipe.js';
import { labelled } from '../kit/steps.js';
import { Stream } from '../stream/stream.js';
import { pushChecks, pushed, type PushOptions } from './pushed.js';

/** What the `setup` of `From.observable` is given. After its clean-up has run, `set` does nothing. */
export interface Producer<T> {
  /** Emits a value. */
  set(value: T): void;
  /** Ends the stream with an error. */
  fail(error: unknown): void;
  /** Ends the stream for current and later readers. */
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
    let connected = true;
    let cleanUp: CleanUp;
    const producer: Producer<T> = {
      set(value) {
        if (connected) channel.send(value);
      },
      fail(error) {
        if (connected) channel.end(failure(error));
      },
      dispose(cause) {
        if (connected) dispose(recipe, { cause });
      },
    };
    const { fail } = producer;
    // The last reader does not wait for an async `setup`. If it has left already, the clean-up runs at once.
    const onSetUp = async (lateCleanUp: CleanUp): Promise<void> => {
      if (connected) cleanUp = lateCleanUp;
      else await runCleanUp(lateCleanUp);
    };
    const result = setup(producer);
    if (isThenable(result)) Promise.resolve(result).then(onSetUp, fail).catch(raise);
    else cleanUp = result;
    return () => {
      connected = false;
      return runCleanUp(cleanUp);
    };
  };
  const { channel, recipe } = pushed<T>('From.observable', options, { connect });
  return labelled(setup, new Stream(recipe));
}

const runCleanUp = (cleanUp: unknown): unknown => (isFunction(cleanUp) ? cleanUp() : undefined);
