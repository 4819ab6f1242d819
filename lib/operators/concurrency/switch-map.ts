import { expectFunction } from '../../base/checks.js';
import type { Task } from '../../kit/call.js';
import type { InnerValue } from '../../kit/inner.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';
import { expanding } from './flat-map.js';

/**
 * Like `flatMap`, but a new value closes the previous source and aborts its call's signal.
 *
 * @example
 * const slowly = (query: string) => new Promise<string>(resolve => setTimeout(resolve, 5, `found ${query}`));
 * await Rx.toArray(Rx.switchMap(['p', 'pull'], slowly)); // => ['found pull']
 */
export function switchMap<T, R extends Source<unknown>>(source: Source<T>, fn: Task<T, R>): Stream<InnerValue<R>> {
  expectFunction('switchMap', 'fn', fn);
  return expanding('switchMap', source, fn, 'latest');
}
