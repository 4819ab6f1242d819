import { expectFunction } from '../../core/checks.js';
import { operate } from '../../core/generate.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { expand } from './flat-map.js';
import type { InnerValue } from './inner.js';
import type { Task } from './transform-concurrent.js';

/**
 * Like `flatMap`, but a new value closes the previous source and aborts its call's signal.
 *
 * @example
 * const slowly = (query: string) => new Promise<string>(resolve => setTimeout(resolve, 5, `found ${query}`));
 * await Rx.toArray(Rx.switchMap(['p', 'pull'], slowly)); // => ['found pull']
 */
export function switchMap<T, R extends Source<unknown>>(source: Source<T>, fn: Task<T, R>): Stream<InnerValue<R>> {
  expectFunction('switchMap', 'fn', fn);
  return operate('switchMap', source, (scope, input) => expand('switchMap', scope, input, fn, 'latest'));
}
