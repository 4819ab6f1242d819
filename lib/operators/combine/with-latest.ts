import { expectAnything, expectOptions } from '../../base/checks.js';
import { generate, type Values } from '../../kit/generate.js';
import { currentOf } from '../../kit/last.js';
import { haveOneSource } from '../../kit/lineage.js';
import type { Scope } from '../../kit/scope.js';
import { NOTHING } from '../../kit/steps.js';
import { resolve } from '../../stream/resolve.js';
import type { Source, ValueOf } from '../../stream/source.js';
import { Stream } from '../../stream/stream.js';
import { Pairs } from './pairs.js';
import { Updates } from './updates.js';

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

  async function* pair(scope: Scope): Values<unknown> {
    const current = currentOf(otherRecipe);
    // `other` is opened first, so that a `set` which reaches both inputs reaches it first.
    const updates = new Updates<unknown>(scope, otherRecipe, current === NOTHING ? initial : current);
    const pairs = new Pairs(scope, values, updates, haveOneSource(values, otherRecipe));
    scope.onPing = ping => pairs.ping(ping);
    yield scope.all(pairs);
  }
  return new Stream(generate(name, pair, [values, otherRecipe])) as Stream<[T, ValueOf<Other> | Initial]>;
}
