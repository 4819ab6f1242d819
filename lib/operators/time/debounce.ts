import { expectOptions } from '../../base/checks.js';
import { expectInterval, type Interval, toMillis } from '../../base/interval.js';
import { operate, type Values } from '../../kit/generate.js';
import type { Inlet } from '../../kit/inlet.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { Latest } from './latest.js';

/** Options of `debounce`. */
export interface DebounceOptions {
  /** How long the source must be quiet. Default: 50 ms. */
  elapsed?: Interval | undefined;
  /** The longest that a burst of values can delay output, counted from its first value. Default: no limit. */
  maximumWait?: Interval | undefined;
}

/**
 * The latest value, once the source has been quiet for a while. A pending value goes out when the source ends or fails.
 *
 * @example
 * await Rx.toArray(Rx.debounce(['p', 'pu', 'pull'], { elapsed: 50 })); // => ['pull']
 */
export function debounce<T>(source: Source<T>, options: DebounceOptions = {}): Stream<T> {
  expectOptions('debounce', options, { elapsed: expectInterval, maximumWait: expectInterval });
  const quiet = toMillis(options.elapsed ?? 50);
  const longest = toMillis(options.maximumWait ?? Infinity);
  return operate('debounce', source, input => emitWhenQuiet(input, quiet, longest));
}

async function* emitWhenQuiet<T>(input: Inlet<T>, quiet: number, longest: number): Values<T> {
  const { scope } = input;
  const latest = new Latest(input);
  const due = (): number => Math.min(latest.latestAt + quiet, latest.firstAt + longest);
  while (await latest.wait()) {
    await scope.until(() => input.ended, due);
    yield latest.take();
  }
}
