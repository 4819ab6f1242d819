import { expectCount, expectOptions } from '../../base/checks.js';
import { shared } from '../../engine/shared.js';
import { type ReplayOptions, sharedWithReplay } from '../../kit/replay.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';

/** Options of `share`. */
export interface ShareOptions extends ReplayOptions {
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
  expectOptions('share', options, { buffer: expectCount, replay: expectCount });
  const { buffer, replay } = options;
  const input = resolve('share', source);
  return new Stream(replay ? sharedWithReplay(input, 'share', buffer, replay) : shared(input, 'share', buffer));
}
