import { expectCount, expectOptions } from '../../core/checks.js';
import { shared } from '../../core/hub.js';
import { resolve } from '../../core/resolve.js';
import type { Source } from '../../core/source.js';
import { Stream } from '../../core/stream.js';

/** Options of `share`. */
export interface ShareOptions {
  /** How many more values than one the fastest reader may be ahead of the slowest. Default: 0. */
  buffer?: number;
}

/**
 * One run for all who are reading at the time, at the slowest one's pace. It is closed when the last leaves, and a
 * later reader starts a new one.
 *
 * @example
 * let calls = 0;
 * const once = Rx.share(Rx.transform([1, 2], () => ++calls));
 * await Promise.all([Rx.toArray(once), Rx.toArray(once)]); // => [[1, 2], [1, 2]]
 */
export function share<T>(source: Source<T>, options: ShareOptions = {}): Stream<T> {
  expectOptions('share', options, { buffer: expectCount });
  return new Stream(shared(resolve('share', source), options.buffer));
}
