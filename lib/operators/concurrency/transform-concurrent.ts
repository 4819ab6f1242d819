import { expectBoolean, expectCount, expectFunction, expectOptions, expectQuantity } from '../../base/checks.js';
import { keyed } from '../../base/keys.js';
import type { Task } from '../../kit/call.js';
import { operate, type Values } from '../../kit/generate.js';
import { ownCalls } from '../../kit/own-work.js';
import { labelled } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { Pool } from './pool.js';

/** Options of `transformConcurrent`. */
export interface ConcurrentOptions<T = unknown> {
  /** The most calls that run at once. */
  concurrency: number;
  /** Whether results keep the order of their values. Default: `true`. */
  ordered?: boolean | undefined;
  /** How many results may wait for their turn before reading stops. Default: four times `concurrency`. */
  buffer?: number | undefined;
  /**
   * Calls for values with the same key run one at a time, in order. A waiting one does not count against `concurrency`.
   */
  key?: ((value: T) => unknown) | undefined;
  /**
   * Gets the error and the value of each failed call, and is awaited. That value has no result, and the rest carry on.
   */
  onError?: ((error: unknown, value: T) => unknown) | undefined;
}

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
  options: ConcurrentOptions<NoInfer<T>>,
): Stream<Awaited<R>> {
  const name = 'transformConcurrent';
  expectFunction(name, 'fn', fn);
  expectOptions(name, options, {
    concurrency: expectQuantity,
    ordered: expectBoolean,
    buffer: expectCount,
    key: expectFunction,
    onError: expectFunction,
  });
  const { concurrency, ordered = true, buffer = concurrency * 4, onError } = options;
  expectQuantity(name, 'concurrency', concurrency);
  const settings = { concurrency, ordered, capacity: concurrency + buffer, key: keyed(name, options.key) };
  const stream = operate(name, source, async function* (input, scope): Values<Awaited<R>> {
    const { context } = scope;
    const pool = new Pool<T, Awaited<R>>(input, ownCalls(context, fn), {
      ...settings,
      onError: onError && ownCalls(context, onError),
    });
    yield scope.all(pool);
  });
  return labelled(fn, stream);
}
