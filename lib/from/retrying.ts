import { backoffChecks, type BackoffOptions, exactDelayAfter, usualDelay } from '../base/backoff.js';
import { expectBoolean, expectFunction, expectOptions, expectSignal } from '../base/checks.js';
import { now } from '../base/host.js';
import { expectInterval, type Interval, toMillis } from '../base/interval.js';
import type { MaybePromise } from '../base/promises.js';
import type { Subscribable } from '../bridge/observed.js';
import type { Recipe } from '../engine/recipe.js';
import { Calls } from '../kit/calls.js';
import { generate, type Values } from '../kit/generate.js';
import { Inlet } from '../kit/inlet.js';
import { inner } from '../kit/inner.js';
import type { Scope } from '../kit/scope.js';
import { labelled } from '../kit/steps.js';
import type { Source } from '../stream/source.js';
import { Stream } from '../stream/stream.js';
import type { SourceOptions } from './pushed.js';

/** What the `open` of `From.retrying` is given. */
export interface Reopening<T> {
  /** Aborts when this source is no longer wanted. */
  readonly signal: AbortSignal;
  /** Counts from 1. A value resets the count, so the opening after the next error is attempt 2. */
  readonly attempt: number;
  /** The latest value of this run, to resume from. */
  readonly last: T | undefined;
}

/** Options of `From.retrying`. */
export interface ReopenOptions extends BackoffOptions, SourceOptions {
  /** Whether the source is opened again after it ends, too. Default: `false`. */
  repeat?: boolean | undefined;
  /**
   * A value resets the attempts only if it comes at least this long after `open` was called. This makes a source that
   * greets and then fails use up its attempts. Default: 0.
   */
  resetAfter?: Interval | undefined;
}

/**
 * The values of the source that `open` returns, which is opened again after an error. A value resets the attempts.
 *
 * @example
 * async function* resume({ last = 0 }: Rx.Reopening<number>) {
 *   yield last + 1;
 *   if (last < 2) throw new Error('dropped');
 * }
 * await Rx.toArray(Rx.From.retrying(resume, { delay: 1 })); // => [1, 2, 3]
 */
export function retrying<T>(
  open: (
    state: Reopening<T>,
  ) => MaybePromise<AsyncIterable<T> | Iterable<MaybePromise<T>> | ReadableStream<T> | Subscribable<T>>,
  options: ReopenOptions = {},
): Stream<T> {
  const name = 'From.retrying';
  expectFunction(name, 'open', open);
  expectOptions(name, options, {
    ...backoffChecks,
    repeat: expectBoolean,
    resetAfter: expectInterval,
    signal: expectSignal,
  });
  const resetAfter = toMillis(options.resetAfter ?? 0);

  async function* reopen(scope: Scope): Values<T> {
    const calls = new Calls<Inlet<T>>(scope);
    let last: T | undefined;
    let endsSinceReset = 0;
    // A `valueToPing` sends a final ping when its own source ends. That ends our source, which must not be reopened.
    const forward = scope.onPing.bind(scope);
    scope.onPing = ping => {
      if (ping.final) scope.sealed = true;
      return forward(ping);
    };
    for (let attempt = 1; ; attempt++) {
      let wait: number;
      const openedAt = now();
      try {
        const input = calls.start(({ signal }) => {
          const source = inner(scope, name, open({ signal, attempt, last }) as Source<unknown>);
          return new Inlet(scope, source as Recipe<T>);
        });
        for await (const value of input) {
          last = value;
          if (resetAfter === 0 || now() - openedAt >= resetAfter) {
            attempt = 1;
            endsSinceReset = 0;
          }
          yield value;
        }
        calls.finish(input);
        if (!options.repeat || scope.sealed) return;
        // An end is not a failure, so the next opening is attempt 1 again.
        attempt = 0;
        endsSinceReset++;
        wait = usualDelay(options, endsSinceReset);
      } catch (error) {
        scope.throwIfStopped();
        if (scope.sealed) throw error;
        for (const input of calls.abortAll()) input.close();
        wait = (await exactDelayAfter(name, options, error, attempt)) ?? usualDelay(options, attempt);
      }
      // Even a delay of 0 waits for a timer, so that a source which fails at once cannot starve the event loop.
      await scope.sleepUntil(now() + Math.max(wait, 0.1));
    }
  }
  return labelled(open, new Stream({ ...generate(name, reopen), signal: options.signal }));
}
