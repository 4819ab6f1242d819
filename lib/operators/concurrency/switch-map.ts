import { expectFunction } from '../../base/checks.js';
import type { Task } from '../../kit/call.js';
import { generate, type Values } from '../../kit/generate.js';
import type { InnerValue } from '../../kit/inner.js';
import type { Scope } from '../../kit/scope.js';
import { labelled } from '../../kit/steps.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { NestedSources } from './nested-sources.js';

/**
 * Like `flatMap`, but a new value closes the previous source and aborts its call's signal.
 *
 * @example
 * const slowly = (query: string) => new Promise<string>(resolve => setTimeout(resolve, 5, `found ${query}`));
 * await Rx.toArray(Rx.switchMap(['p', 'pull'], slowly)); // => ['found pull']
 */
export function switchMap<T, R extends Source<unknown>>(source: Source<T>, fn: Task<T, R>): Stream<InnerValue<R>> {
  expectFunction('switchMap', 'fn', fn);
  const outer = resolve('switchMap', source);

  async function* readLatest(scope: Scope): Values<InnerValue<R>> {
    const sources = new NestedSources(scope, 'switchMap', outer, fn);
    for await (const arrival of sources) {
      if (arrival.kind === 'outer') {
        sources.closeInners();
        sources.openInner(arrival.value);
      } else if (arrival.kind === 'inner') yield arrival.value;
    }
  }
  return labelled(fn, new Stream(generate('switchMap', readLatest, [outer])));
}
