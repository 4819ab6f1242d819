import { expectBoolean, expectFunction, expectOptions, oneOf } from '../../base/checks.js';
import { after, type MaybePromise } from '../../base/promises.js';
import { labelled, type Nothing, NOTHING, step } from '../../kit/steps.js';
import type { Source } from '../../stream/source.js';
import type { Stream } from '../../stream/stream.js';

/** Says which is better: `'a'` for the candidate, `'b'` for the best so far, or `'eq'`. */
export type Ranker<T> = (candidate: T, best: T) => MaybePromise<'a' | 'b' | 'eq'>;

/** Options of `rank`. */
export interface RankOptions {
  /** Also emits a value that equals the best. Default: `false`. */
  emitEqualRanked?: boolean | undefined;
}

const expectVerdict = /* @__PURE__ */ oneOf('a', 'b', 'eq');

/**
 * Emits the first value, and then each value that `ranker` finds better than the best so far.
 *
 * @example
 * const longest = Rx.rank(['ab', 'c', 'def'], (a, b) => (a.length > b.length ? 'a' : 'b'));
 * await Rx.toArray(longest); // => ['ab', 'def']
 */
export function rank<T>(source: Source<T>, ranker: Ranker<T>, options: RankOptions = {}): Stream<T> {
  expectFunction('rank', 'ranker', ranker);
  expectOptions('rank', options, { emitEqualRanked: expectBoolean });
  const { emitEqualRanked } = options;
  const stream = step<T, T>('rank', source, () => {
    let best: T | Nothing = NOTHING;
    return value =>
      after(best === NOTHING ? 'a' : ranker(value, best), verdict => {
        expectVerdict('rank', "the ranker's result", verdict);
        if (verdict === 'a') {
          best = value;
          return value;
        }
        return verdict === 'eq' && emitEqualRanked ? value : NOTHING;
      });
  });
  return labelled(ranker, stream);
}
