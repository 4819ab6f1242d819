import { now } from '../../base/host.js';
import { step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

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
