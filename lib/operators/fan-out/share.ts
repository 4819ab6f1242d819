import { expectCount, expectOptions } from '../../base/checks.js';
import { expectInterval, type Interval, toMillis } from '../../base/interval.js';
import { Replay, type ReplayOptions } from '../../bridge/replay.js';
import type { Seat } from '../../engine/hub.js';
import type { Recipe, Step } from '../../engine/recipe.js';
import { shared } from '../../engine/shared.js';
import { withStep } from '../../kit/steps.js';
import { resolve } from '../../stream/resolve.js';
import type { Source } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { lingering } from './linger.js';

/** Options of `share`. */
export interface ShareOptions extends ReplayOptions {
  /** The fastest reader may be `buffer` + 1 values ahead of the slowest. Default: 0. */
  buffer?: number | undefined;
  /**
   * How long the run is kept after its last reader has left. Nothing is read meanwhile, so a reader who comes back in
   * that time loses nothing. Default: 0.
   */
  linger?: Interval | undefined;
}

/**
 * Shares one run of the source among all current readers, at the pace of the slowest. The run is closed when the last
 * reader leaves, or `linger` later, and a later reader starts a new one.
 *
 * @example
 * let calls = 0;
 * const once = Rx.share(Rx.transform([1, 2], () => ++calls));
 * await Promise.all([Rx.toArray(once), Rx.toArray(once)]); // => [[1, 2], [1, 2]]
 */
export function share<T>(source: Source<T>, options: ShareOptions = {}): Stream<T> {
  expectOptions('share', options, { buffer: expectCount, replay: expectCount, linger: expectInterval });
  const { buffer, replay, linger = 0 } = options;
  const input = resolve('share', source);
  const { values, join } = replay ? withReplay(input, replay) : { values: input, join: undefined };
  const millis = toMillis(linger);
  const recipe = millis ? lingering(values, millis, buffer, join) : shared(values, 'share', buffer, join);
  return new Stream({ ...recipe, replays: !!replay });
}

/** Keeps the latest `quantity` values of each run. `join` gives those of the current run to a reader who joins it. */
function withReplay<T>(source: Recipe<T>, quantity: number): { values: Recipe<T>; join(seat: Seat<T>): void } {
  let replay: Replay<T> | undefined;
  const keepEach = (): Step<T, T> => {
    const ofThisRun = new Replay<T>(quantity);
    replay = ofThisRun;
    return value => {
      ofThisRun.keep(value);
      return value;
    };
  };
  return { values: withStep(source, keepEach), join: seat => replay!.fill(seat) };
}
