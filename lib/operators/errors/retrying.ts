import { backoffChecks, type BackoffOptions, exactDelayAfter, usualDelay } from '../../base/backoff.js';
import { expectBoolean, expectFunction, expectOptions } from '../../base/checks.js';
import { expectPeriod, type Interval, toMillis } from '../../base/interval.js';
import { pause } from '../../base/pause.js';
import { expectRate, Rate, type RateLimitOptions } from '../../base/rate.js';
import { onAbort } from '../../base/signals.js';
import type { Step, StepControl } from '../../engine/recipe.js';
import { Call, type CallContext, type Task } from '../../kit/call.js';
import { OWN_STEP } from '../../kit/steps.js';
import { timeLimited } from './time-limited.js';
import { Turns } from './turns.js';

/** Options of `retrying`. */
export interface RetryOptions extends BackoffOptions {
  /** How long one attempt may take. Then its signal aborts, and it fails with a `TimeoutError`. Default: no limit. */
  timeout?: Interval | undefined;
  /** Limits how often attempts start, counted over all calls of the returned function. Default: no limit. */
  rateLimit?: RateLimitOptions | undefined;
  /**
   * Whether an exact wait from a `delay` function, as for `Retry-After`, holds back every call of the returned
   * function. Default: `false`.
   */
  pauseAll?: boolean | undefined;
}

/**
 * Wraps a callback of `transform` or `transformConcurrent` so that it is tried again when it fails. Each wait is a
 * random time between half and all of the current delay. If every attempt fails, the last error is thrown unchanged.
 * Stopping the run cuts a wait short.
 *
 * @example
 * let calls = 0;
 * const flaky = async (id: string) => (++calls < 3 ? Promise.reject(new Error('busy')) : id);
 * await Rx.toArray(Rx.transform(['a'], Rx.retrying(flaky, { delay: 1 }))); // => ['a']
 */
export function retrying<T, R>(
  fn: Task<T, R>,
  options: RetryOptions = {},
): (value: T, context?: Partial<CallContext>) => Promise<Awaited<R>> {
  expectFunction('retrying', 'fn', fn);
  expectOptions('retrying', options, {
    ...backoffChecks,
    timeout: expectPeriod,
    rateLimit: expectRate,
    pauseAll: expectBoolean,
  });
  const { timeout, rateLimit, pauseAll } = options;
  const turns = rateLimit || pauseAll ? new Turns(rateLimit && new Rate(rateLimit)) : undefined;
  const tryOnce = timeout === undefined ? fn : timeLimited(fn, toMillis(timeout));

  async function retried(value: T, context?: Partial<CallContext>): Promise<Awaited<R>> {
    const call =
      context instanceof Call ? context : { signal: context?.signal ?? new Call(0).signal, index: context?.index ?? 0 };
    if (call !== context) call.signal.throwIfAborted();
    for (let attempt = 1; ; attempt++) {
      if (turns) await turns.wait(call.signal);
      try {
        return await tryOnce(value, call);
      } catch (error) {
        if (call.signal.aborted) throw error;
        const exact = await exactDelayAfter('retrying', options, error, attempt);
        if (pauseAll && exact !== undefined) turns!.pauseFor(exact);
        await pause(exact ?? usualDelay(options, attempt), call.signal);
      }
    }
  }

  // `transform` passes no signal to its callback, so it runs this step instead, which aborts the call on a stop.
  const ownStep = (control: StepControl): Step<T, unknown> => {
    let index = 0;
    return value => {
      const call = new Call(index++);
      return retried(value, call).finally(onAbort(control.signal, () => call.abort()));
    };
  };
  // A `monitor` labels a stage with the name of its callback.
  Object.defineProperty(retried, 'name', { value: fn.name });
  return Object.assign(retried, { [OWN_STEP]: ownStep });
}
