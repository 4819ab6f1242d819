import { expectOptions, expectSignal } from '../base/checks.js';
import { expectInterval, type Interval, toMillis } from '../base/interval.js';
import { pause } from '../base/pause.js';

/** The option of `sleep` and `interval`. */
export interface WaitOptions {
  /** Cuts the wait short: `sleep` rejects with the signal's reason, and `interval` ends normally. */
  signal?: AbortSignal | undefined;
}

/**
 * Resolves after `interval`.
 *
 * @example
 * await Flow.sleep({ millis: 5 });
 */
export function sleep(interval: Interval, options: WaitOptions = {}): Promise<void> {
  expectInterval('sleep', 'interval', interval);
  expectOptions('sleep', options, { signal: expectSignal });
  return pause(toMillis(interval), options.signal);
}
