import { expectCount, expectOptions } from '../../base/checks.js';
import { Replay, type ReplayOptions } from '../../bridge/replay.js';
import type { Recipe, Step } from '../../engine/recipe.js';
import { shared } from '../../engine/shared.js';
import { withStep } from '../../kit/steps.js';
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

/** `shared`, where a reader who joins a run first gets its latest values. */
function sharedWithReplay<T>(source: Recipe<T>, name: string, slack: number | undefined, quantity: number): Recipe<T> {
  let replay: Replay<T> | undefined;
  const keepEach = (): Step<T, T> => {
    const own = (replay = new Replay(quantity));
    return value => (own.keep(value), value);
  };
  return { ...shared(withStep(source, keepEach), name, slack, seat => replay!.fill(seat)), replays: true };
}
