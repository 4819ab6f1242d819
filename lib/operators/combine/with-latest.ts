import { expectAnything, expectOptions } from '../../base/checks.js';
import { Arrivals, type Lane } from '../../kit/arrivals.js';
import { generate, type Values } from '../../kit/generate.js';
import { currentOf } from '../../kit/last.js';
import type { Scope } from '../../kit/scope.js';
import { NOTHING } from '../../kit/steps.js';
import { resolve } from '../../stream/resolve.js';
import type { Source, ValueOf } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { updatesOf } from './updates.js';

/** Options of `withLatest`. */
export interface WithLatestOptions<Initial> {
  /** Stands in until `other` has a value. It counts whenever it is given, even as `undefined`. */
  initial?: Initial;
}

/**
 * Pairs each value with the latest value of `other`, which causes no output of its own. Until `other` has a value, the
 * source's values wait.
 *
 * @example
 * await Rx.toArray(Rx.withLatest([10, 20], Rx.From.value('EUR'))); // => [[10, 'EUR'], [20, 'EUR']]
 */
export function withLatest<T, Other extends Source<unknown>, Initial = never>(
  source: Source<T>,
  other: Other,
  options: WithLatestOptions<Initial> = {},
): Stream<[T, ValueOf<Other> | Initial]> {
  const name = 'withLatest';
  const values = resolve(name, source);
  const otherRecipe = resolve(name, other, 'other');
  expectOptions(name, options, { initial: expectAnything });
  const initial = 'initial' in options ? options.initial : NOTHING;
  const updates = updatesOf(name, otherRecipe);

  async function* pair(scope: Scope): Values<unknown> {
    const current = currentOf(otherRecipe);
    let latest: unknown = current === NOTHING ? initial : current;
    const arrivals: Arrivals<unknown, unknown> = new Arrivals(scope, [updates], {
      onValue: (value, lane) => (lane === sourceLane ? onValue(value) : onUpdate(value)),
      onEnd(lane) {
        if (lane === sourceLane || latest === NOTHING) arrivals.finish();
        return NOTHING;
      },
    });
    const sourceLane: Lane<unknown> = arrivals.add(values);

    function onValue(value: unknown): unknown {
      if (latest !== NOTHING) return [value, latest];
      arrivals.putBack(sourceLane, value);
      return NOTHING;
    }
    function onUpdate(update: unknown): unknown {
      latest = update;
      if (sourceLane.paused) arrivals.resume(sourceLane);
      return NOTHING;
    }
    yield scope.all(arrivals);
  }
  return new Stream(generate(name, pair, [values, updates])) as Stream<[T, ValueOf<Other> | Initial]>;
}
