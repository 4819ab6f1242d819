import type { Source } from '../../core/source.js';
import { step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';
import { now } from '../../core/timers.js';

/**
 * The milliseconds since the previous value, and 0 for the first.
 *
 * @example
 * await Rx.toArray(Rx.elapsed(['first'])); // => [0]
 */
export function elapsed(source: Source<unknown>): Stream<number> {
  return step('elapsed', source, () => {
    let previous: number | undefined;
    return () => {
      const time = now();
      const since = time - (previous ?? time);
      previous = time;
      return since;
    };
  });
}
