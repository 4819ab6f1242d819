import { expectFunction, expectOptions, expectSignal } from '../base/checks.js';
import { now } from '../base/host.js';
import { expectInterval, type Interval, toMillis } from '../base/interval.js';
import type { MaybePromise } from '../base/promises.js';
import { Cursor } from '../bridge/cursor.js';
import { generate, type Values } from '../kit/generate.js';
import type { WaitOptions } from './sleep.js';

/**
 * An async generator of `fn()`, which waits for `period` before each call. Its `return` works during a wait.
 *
 * @example
 * for await (const time of Flow.interval(() => Date.now(), 5)) if (time > 0) break;
 */
export function interval<T>(
  fn: () => MaybePromise<T>,
  period: Interval,
  options: WaitOptions = {},
): AsyncGenerator<T, undefined, undefined> {
  expectFunction('interval', 'fn', fn);
  expectInterval('interval', 'interval', period);
  expectOptions('interval', options, { signal: expectSignal });
  const calls = generate('interval', async function* (scope): Values<T> {
    for (;;) {
      await scope.sleepUntil(now() + toMillis(period));
      scope.throwIfStopped();
      yield fn();
    }
  });
  return new Cursor({ ...calls, signal: options.signal });
}
