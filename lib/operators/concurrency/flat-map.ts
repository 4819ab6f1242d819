import { Arrivals } from '../../core/arrivals.js';
import { Call } from '../../core/call.js';
import { expectFunction, expectOptions, expectQuantity } from '../../core/checks.js';
import { operate, type Values } from '../../core/generate.js';
import { END } from '../../core/marks.js';
import type { Recipe } from '../../core/recipe.js';
import type { Scope } from '../../core/scope.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { inner, type InnerValue } from './inner.js';
import type { Task } from './transform-concurrent.js';

/** Options of `flatMap`. */
export interface FlatMapOptions {
  /** How many of the returned sources are read at once. Default: 1. */
  concurrency?: number;
}

/**
 * Emits the values of the source that `fn` returns for each value. A promise is awaited: if it gives an array or
 * another source, that is read, and anything else is the one value.
 *
 * @example
 * await Rx.toArray(Rx.flatMap([1, 2], n => [n, n * 10])); // => [1, 10, 2, 20]
 */
export function flatMap<T, R extends Source<unknown>>(
  source: Source<T>,
  fn: Task<T, R>,
  options: FlatMapOptions = {},
): Stream<InnerValue<R>> {
  expectFunction('flatMap', 'fn', fn);
  expectOptions('flatMap', options, { concurrency: expectQuantity });
  const { concurrency = 1 } = options;
  return operate('flatMap', source, (scope, input) => expand('flatMap', scope, input, fn, concurrency));
}

/** Reads the sources that `fn` returns, up to `limit` at once or, with `'latest'`, only the newest. */
export async function* expand<T, R extends Source<unknown>>(
  name: string,
  scope: Scope,
  input: Recipe<T>,
  fn: Task<T, R>,
  limit: number | 'latest',
): Values<InnerValue<R>> {
  const arrivals = new Arrivals<unknown, Call | undefined>(scope);
  const outer = arrivals.add(input, undefined);
  scope.onPing = ping => outer.reader.ping(ping);
  const running = new Set<typeof outer>();
  for (let index = 0; arrivals.size;) {
    const value = await arrivals.next();
    const { from } = arrivals;
    if (from !== outer) {
      if (value !== END) yield value as InnerValue<R>;
      else {
        running.delete(from);
        scope.release(from.label!);
        if (running.size + 1 === limit && !outer.ended) arrivals.resume(outer);
      }
    } else if (value !== END) {
      for (const stale of limit === 'latest' ? running : []) {
        running.delete(stale);
        scope.dismiss(stale.label!);
        arrivals.remove(stale);
      }
      const call = scope.hold(new Call(index++));
      running.add(arrivals.add(inner(name, fn(value as T, call)), call));
      outer.paused = running.size === limit;
    }
  }
}
