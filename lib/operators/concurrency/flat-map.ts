import { expectFunction, expectOptions, expectQuantity } from '../../base/checks.js';
import type { Task } from '../../kit/call.js';
import { generate, type Values } from '../../kit/generate.js';
import type { InnerValue } from '../../kit/inner.js';
import type { Scope } from '../../kit/scope.js';
import { labelled } from '../../kit/steps.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { NestedSources } from './nested-sources.js';

/** Options of `flatMap`. */
export interface FlatMapOptions {
  /** How many of the returned sources are read at once. Default: 1. */
  concurrency?: number | undefined;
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
  const outer = resolve('flatMap', source);

  async function* readAll(scope: Scope): Values<InnerValue<R>> {
    const sources = new NestedSources(scope, 'flatMap', outer, fn);
    for await (const arrival of sources) {
      if (arrival.kind === 'outer') sources.openInner(arrival.value);
      else if (arrival.kind === 'inner') yield arrival.value;
      sources.readOuter(sources.innerCount < concurrency);
    }
  }
  return labelled(fn, new Stream(generate('flatMap', readAll, [outer])));
}
