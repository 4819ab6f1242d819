import type { CallContext } from '../../core/call.js';
import { expectBoolean, expectCount, expectFunction, expectOptions, expectQuantity } from '../../core/checks.js';
import { all, operate, type Values } from '../../core/generate.js';
import { Pool } from '../../core/pool.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';

/** Options of `transformConcurrent`. */
export interface ConcurrentOptions {
  /** The most calls that run at once. */
  concurrency: number;
  /** Whether results keep the order of their values. Default: `true`. */
  ordered?: boolean;
  /** How many results may wait for their turn before reading stops. Default: four times `concurrency`. */
  buffer?: number;
}

/** A callback that is told, through `signal`, when its result is no longer wanted. */
export type Task<T, R> = (value: T, context: CallContext) => R;

/**
 * Like `transform`, with several calls running at once. An error or a stop aborts the calls that are running.
 *
 * @example
 * const doubled = Rx.transformConcurrent([1, 2, 3], async n => n * 2, { concurrency: 2 });
 * await Rx.toArray(doubled); // => [2, 4, 6]
 */
export function transformConcurrent<T, R>(
  source: Source<T>,
  fn: Task<T, R>,
  options: ConcurrentOptions,
): Stream<Awaited<R>> {
  const name = 'transformConcurrent';
  expectFunction(name, 'fn', fn);
  expectOptions(name, options, { concurrency: expectQuantity, ordered: expectBoolean, buffer: expectCount });
  const { concurrency, ordered = true, buffer = concurrency * 4 } = options;
  expectQuantity(name, 'concurrency', concurrency);
  return operate(name, source, async function* (scope, input): Values<Awaited<R>> {
    yield all(new Pool<T, Awaited<R>>(scope, input, fn, { concurrency, ordered, capacity: concurrency + buffer }));
  });
}
