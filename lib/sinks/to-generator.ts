import { Cursor } from '../bridge/cursor.js';
import { Reader } from '../core/reader.js';
import { resolve } from '../core/resolve.js';
import type { Source } from '../core/source.js';

/**
 * One run of a source as an async generator. Unlike a native one, its `return` works while a read is pending.
 *
 * @example
 * await Rx.toGenerator(['a']).next(); // => { value: 'a', done: false }
 */
export function toGenerator<T>(source: Source<T>): AsyncGenerator<T, undefined, undefined> {
  const input = resolve('toGenerator', source);
  return new Cursor(wake => new Reader(input, wake));
}
