import { Call, type CallContext } from '../../core/call.js';
import { expectFunction, expectOptions, expectQuantity } from '../../core/checks.js';
import { expectInterval, type Interval, toMillis } from '../../core/interval.js';
import { pause } from '../../core/pause.js';
import { onAbort } from '../../core/signals.js';
import { ownSteps } from '../../core/steps.js';
import type { Task } from '../concurrency/transform-concurrent.js';

/** Options of `retrying`. */
export interface RetryOptions {
  /** The most calls for one value, the first included. Default: 3. */
  attempts?: number;
  /** The longest wait before the first retry. It doubles for each further one. Default: 100 ms. */
  delay?: Interval;
  /** Where the doubling stops. Default: 30 seconds. */
  maximumDelay?: Interval;
  /** Whether an error is worth a retry. `attempt` counts from 1. Default: always. */
  when?: (error: unknown, attempt: number) => unknown;
}

/**
 * Wraps a callback of `transform` or `transformConcurrent` so that it is tried again when it fails. Each wait is a
 * random time between half and all of the current delay. The last error is thrown as it is, and a stop ends the wait.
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
    attempts: expectQuantity,
    delay: expectInterval,
    maximumDelay: expectInterval,
    when: expectFunction,
  });
  const { attempts = 3, delay = 100, maximumDelay = 30_000, when = () => true } = options;

  async function retried(value: T, context?: Partial<CallContext>): Promise<Awaited<R>> {
    const call =
      context instanceof Call ? context : { signal: context?.signal ?? new Call(0).signal, index: context?.index ?? 0 };
    if (call !== context) call.signal.throwIfAborted();
    for (let attempt = 1, longest = toMillis(delay); ; attempt++, longest *= 2) {
      try {
        return await fn(value, call);
      } catch (error) {
        if (attempt >= attempts || call.signal.aborted || !(await when(error, attempt))) throw error;
      }
      await pause(Math.min(longest, toMillis(maximumDelay)) * (0.5 + Math.random() / 2), call.signal);
    }
  }

  ownSteps.set(retried, control => {
    let index = 0;
    return (value: T) => {
      const call = new Call(index++);
      return retried(value, call).finally(onAbort(control.signal, () => call.abort()));
    };
  });
  return retried;
}
