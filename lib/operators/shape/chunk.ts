import { expectBoolean, expectOptions, expectQuantity, refuse } from '../../core/checks.js';
import type { Feed } from '../../core/feed.js';
import { operate, type Values } from '../../core/generate.js';
import { expectInterval, type Interval, toMillis } from '../../core/interval.js';
import { END, type End, isMark, type Wait } from '../../core/marks.js';
import { DONE, failure, type Outcome, rethrow } from '../../core/outcome.js';
import type { Scope } from '../../core/scope.js';
import type { Source } from '../../core/source.js';
import type { Stream } from '../../core/stream.js';
import { now } from '../../core/timers.js';

/** Options of `chunk`. Give `quantity`, `elapsed` or both. */
export interface ChunkOptions {
  /** The most values in a chunk. */
  quantity?: number;
  /** The longest that a chunk stays open, from its first value. */
  elapsed?: Interval;
  /** Whether a partial chunk goes out before the end or an error. Default: `true`. */
  returnRemainder?: boolean;
}

/**
 * Gathers values into arrays: by count, by time, or by whichever comes first. A chunk is never empty.
 *
 * @example
 * await Rx.toArray(Rx.chunk([1, 2, 3], { quantity: 2 })); // => [[1, 2], [3]]
 */
export function chunk<T>(source: Source<T>, options: ChunkOptions): Stream<T[]> {
  expectOptions('chunk', options, {
    quantity: expectQuantity,
    elapsed: expectInterval,
    returnRemainder: expectBoolean,
  });
  if ((options.quantity ?? options.elapsed) === undefined) refuse('chunk', 'quantity or elapsed', 'set', undefined);
  const { quantity = Infinity, elapsed = Infinity, returnRemainder = true } = options;
  const millis = toMillis(elapsed);
  return operate('chunk', source, (scope, input) =>
    gather(scope, scope.open(input), quantity, millis, returnRemainder),
  );
}

async function* gather<T>(
  scope: Scope,
  input: Feed<T>,
  quantity: number,
  millis: number,
  remainder: boolean,
): Values<T[]> {
  for (let first; (first = await scope.next(input)) !== END;) {
    const values: T[] = [first];
    const fill = (): 'full' | End | Wait => {
      while (values.length < quantity) {
        const value = input.poll();
        if (isMark(value)) return value;
        values.push(value);
      }
      return 'full';
    };
    let ended: Outcome | undefined;
    try {
      if ((await scope.until(fill, millis < Infinity ? now() + millis : millis)) === END) ended = DONE;
    } catch (error) {
      ended = failure(error);
    }
    if (!ended || remainder) yield values;
    if (ended) return rethrow(ended);
  }
}
