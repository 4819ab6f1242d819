import { expectBoolean, expectOptions, expectQuantity, refuse } from '../../base/checks.js';
import { expectInterval, type Interval, toMillis } from '../../base/interval.js';
import { operate, type Values } from '../../kit/generate.js';
import type { Inlet, Limits } from '../../kit/inlet.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** Options of `chunk`. Give `quantity`, `elapsed` or both. */
export interface ChunkOptions {
  /** The most values in a chunk. */
  quantity?: number | undefined;
  /** The longest that a chunk stays open, from its first value. */
  elapsed?: Interval | undefined;
  /** Whether a partial chunk goes out before the end or an error. Default: `true`. */
  returnRemainder?: boolean | undefined;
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
  const afterFirst = { quantity: quantity - 1, elapsed: toMillis(elapsed) };
  return operate('chunk', source, input => gather(input, afterFirst, returnRemainder));
}

async function* gather<T>(input: Inlet<T>, afterFirst: Limits, returnRemainder: boolean): Values<T[]> {
  for await (const first of input) {
    const values: T[] = [first];
    await input.readEach(value => values.push(value), afterFirst);
    if (returnRemainder || !input.ended) yield values;
  }
}
