import { Cursor } from '../bridge/cursor.js';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';

/**
 * One run of a source as an async generator. Unlike a native one, its `return` works while a read is pending.
 *
 * @example
 * await Rx.toGenerator(['a']).next(); // => { value: 'a', done: false }
 */
export function toGenerator<T>(source: Source<T>): AsyncGenerator<T, undefined, undefined> {
  return new Cursor(resolve('toGenerator', source));
}
