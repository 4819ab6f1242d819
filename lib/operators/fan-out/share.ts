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
  /** The fastest reader may be `buffer` + 1 values ahead of the slowest. Default: 0. */
  buffer?: number;
}

/**
 * Shares one run of the source among all current readers, at the pace of the slowest. The run is closed when the last
 * reader leaves, and a later reader starts a new one.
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

/** Like `shared`, but a reader who joins a run first gets the latest `quantity` values of that run. */
function sharedWithReplay<T>(source: Recipe<T>, name: string, slack: number | undefined, quantity: number): Recipe<T> {
  let replay: Replay<T> | undefined;
  const keepEach = (): Step<T, T> => {
    const ofThisRun = new Replay<T>(quantity);
    replay = ofThisRun;
    return value => {
      ofThisRun.keep(value);
      return value;
    };
  };
  return { ...shared(withStep(source, keepEach), name, slack, seat => replay!.fill(seat)), replays: true };
}
