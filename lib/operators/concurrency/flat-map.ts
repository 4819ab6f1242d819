import { expectFunction, expectOptions, expectQuantity } from '../../base/checks.js';
import { Arrivals, type Lane } from '../../kit/arrivals.js';
import type { Task } from '../../kit/call.js';
import { Calls } from '../../kit/calls.js';
import { generate, type Values } from '../../kit/generate.js';
import { inner, type InnerValue } from '../../kit/inner.js';
import { ownSource } from '../../kit/own-work.js';
import type { Scope } from '../../kit/scope.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';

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
  return expanding('flatMap', source, fn, concurrency);
}

/** Reads the sources that `fn` returns, up to `limit` at once or, with `'latest'`, only the newest. */
export function expanding<T, R extends Source<unknown>>(
  name: string,
  source: Source<T>,
  fn: Task<T, R>,
  limit: number | 'latest',
): Stream<InnerValue<R>> {
  const input = resolve(name, source);

  async function* expand(scope: Scope): Values<InnerValue<R>> {
    const arrivals = new Arrivals<unknown, { from: Lane<unknown>; value?: unknown }>(scope, [], {
      onValue: (value, from) => ({ from, value }),
      onEnd: from => ({ from }),
    });
    const outer = arrivals.add(input);
    const calls = new Calls<Lane<unknown>>(scope);
    scope.onPing = ping => outer.run.ping(ping);

    for await (const { from, value } of scope.each(arrivals)) {
      if (from === outer) {
        if (outer.ended) continue;
        if (limit === 'latest') for (const stale of calls.abortAll()) arrivals.remove(stale);
        calls.start(call => arrivals.add(ownSource(scope.context, inner(scope, name, fn(value as T, call))), 1));
        outer.paused = calls.size === limit;
      } else if (from.ended) {
        calls.finish(from);
        if (outer.paused && !outer.ended) arrivals.resume(outer);
      } else yield value as InnerValue<R>;
    }
  }
  return new Stream(generate(name, expand, [input]));
}
