import { expectBoolean, expectFunction, expectOptions, oneOf } from '../../core/checks.js';
import { NONE, type None } from '../../core/marks.js';
import { after, type MaybePromise } from '../../core/promises.js';
import type { Source } from '../../core/source.js';
import { step } from '../../core/steps.js';
import type { Stream } from '../../core/stream.js';

/** Says which is better: `'a'` for the candidate, `'b'` for the best so far, or `'eq'`. */
export type Ranker<T> = (candidate: T, best: T) => MaybePromise<'a' | 'b' | 'eq'>;

/** Options of `rank`. */
export interface RankOptions {
  /** Also emits a value that equals the best. Default: `false`. */
  emitEqualRanked?: boolean;
}

const expectVerdict = /* @__PURE__ */ oneOf('a', 'b', 'eq');

/**
 * The first value, and then each new best.
 *
 * @example
 * const longest = Rx.rank(['ab', 'c', 'def'], (a, b) => (a.length > b.length ? 'a' : 'b'));
 * await Rx.toArray(longest); // => ['ab', 'def']
 */
export function rank<T>(source: Source<T>, ranker: Ranker<T>, options: RankOptions = {}): Stream<T> {
  expectFunction('rank', 'ranker', ranker);
  expectOptions('rank', options, { emitEqualRanked: expectBoolean });
  const { emitEqualRanked } = options;
  return step<T, T>('rank', source, () => {
    let best: T | None = NONE;
    return value =>
      after(best === NONE ? 'a' : ranker(value, best), verdict => {
        expectVerdict('rank', "the ranker's result", verdict);
        if (verdict === 'a') return (best = value);
        return verdict === 'eq' && emitEqualRanked ? value : NONE;
      });
  });
}
