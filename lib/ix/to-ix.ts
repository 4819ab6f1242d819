import { AsyncIterableX } from 'ix/asynciterable/asynciterablex';
import { resolve } from '../stream/resolve.js';
import type { Source } from '../stream/source.js';
import { Stream } from '../stream/stream.js';

class StreamX<T> extends AsyncIterableX<T> {
  readonly #stream: Stream<T>;

  constructor(stream: Stream<T>) {
    super();
    this.#stream = stream;
  }

  [Symbol.asyncIterator](signal?: AbortSignal): AsyncIterator<T> {
    return this.#stream[Symbol.asyncIterator](signal);
  }
}

/**
 * Any source as an ix `AsyncIterableX`. Unlike ix's own `from`, it passes ix's abort signal on, so that aborting stops
 * even a silent source.
 *
 * @example
 * const seen: number[] = [];
 * await Ix.toIx([1, 2]).forEach(n => void seen.push(n));
 * seen; // => [1, 2]
 */
export function toIx<T>(source: Source<T>): AsyncIterableX<T> {
  return new StreamX(new Stream(resolve('toIx', source)));
}
