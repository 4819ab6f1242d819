import { expectFunction, expectOptions, expectQuantity } from '../../base/checks.js';
import { expectPeriod, type Interval, toMillis } from '../../base/interval.js';
import { keyed } from '../../base/keys.js';
import { operate, type Values } from '../../kit/generate.js';
import { labelled } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Operator, Stream } from '../../stream/stream.js';
import { type Keyed, KeyedRuns } from './keyed-runs.js';

/** Options of `perKey`. */
export interface PerKeyOptions {
  /** A key that has had no value for this long has its input ended, and is forgotten. Default: never. */
  idle?: Interval | undefined;
  /** More live keys than this are an error. Default: 100,000. */
  maximumKeys?: number | undefined;
  /** The source waits while this many values and results wait, over all keys. Default: 1,000. */
  buffer?: number | undefined;
}

/**
 * Runs `operator` once for each key, on that key's values, and emits `{ key, value }` for each result. The operator is
 * anything that `pipe` takes. For several, pass `values => values.pipe(first, second)`.
 *
 * @example
 * const totals = await Rx.toArray(Rx.perKey([1, 2, 3, 4], n => n % 2, Rx.Ops.sum()));
 * totals.map(({ key, value }) => [key, value]); // => [[1, 1], [0, 2], [1, 4], [0, 6]]
 */
export function perKey<T, Key, R>(
  source: Source<T>,
  key: (value: T) => Key,
  operator: Operator<T, R>,
  options: PerKeyOptions = {},
): Stream<Keyed<Key, R>> {
  const name = 'perKey';
  expectFunction(name, 'key', key);
  expectFunction(name, 'operator', operator);
  expectOptions(name, options, { idle: expectPeriod, maximumKeys: expectQuantity, buffer: expectQuantity });
  const { idle = Infinity, maximumKeys = 100_000, buffer = 1000 } = options;
  const settings = { keyOf: keyed(name, key)!, operator, idle: toMillis(idle), maximumKeys, buffer };
  const stream = operate(name, source, async function* (input, scope): Values<Keyed<Key, R>> {
    yield scope.all(new KeyedRuns<T, Key, R>(input, settings));
  });
  return labelled(key, stream);
}
