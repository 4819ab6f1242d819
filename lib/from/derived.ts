import { expectFunction } from '../base/checks.js';
import { raise } from '../base/errors.js';
import { after, isThenable, type MaybePromise } from '../base/promises.js';
import { RECIPE, type Recipe } from '../engine/recipe.js';
import { currentOf, withLast } from '../kit/last.js';
import { type Nothing, NOTHING, withStep } from '../kit/steps.js';
import { combineLatestToObject } from '../operators/combine/combine-latest.js';
import { type LastOfAll, resolveRecord, type SourceRecord } from '../operators/combine/inputs.js';
import type { ValuesOf } from '../stream/source.js';
import type { StreamWithLast } from '../stream/stream.js';

/**
 * A value computed from labelled sources, again whenever one of them changes. Where all of them have `last()`, so does
 * this at any time; otherwise `last()` is the latest result that was read.
 *
 * @example
 * const [width, height] = [Rx.From.number(2), Rx.From.number(3)];
 * const area = Rx.From.derived(({ width, height }) => width * height, { width, height });
 * width.set(10);
 * area.last(); // => 30
 */
export function derived<Sources extends SourceRecord, Result>(
  fn: (values: ValuesOf<Sources>) => Result,
  sources: Sources,
): StreamWithLast<
  Awaited<Result>,
  Result extends PromiseLike<unknown> ? Awaited<Result> | undefined : LastOfAll<Sources, Result>
> {
  expectFunction('From.derived', 'fn', fn);
  // Only for its checks, so that an error names this function.
  resolveRecord('From.derived', sources);
  const combined = combineLatestToObject(sources)[RECIPE] as Recipe<ValuesOf<Sources>>;
  let latest: { values: object; result: Awaited<Result> | Nothing } | undefined;

  const compute = (values: ValuesOf<Sources>): MaybePromise<Awaited<Result>> =>
    after(fn(values) as MaybePromise<Awaited<Result>>, result => (latest = { values, result }).result);
  const current = (): Awaited<Result> | Nothing => {
    const values = currentOf(combined);
    if (values !== NOTHING && !(latest && sameValues(latest.values, values))) {
      const previous = latest ? latest.result : NOTHING;
      const result = compute(values);
      // `last()` cannot wait for an async `fn`, so it reports the previous result meanwhile.
      if (isThenable(result)) {
        latest = { values, result: previous };
        result.then(undefined, raise);
      }
    }
    return latest ? latest.result : NOTHING;
  };
  return withLast(
    withStep(combined, () => compute, 'From.derived'),
    current,
  );
}

function sameValues(a: object, b: object): boolean {
  const others = Object.values(b);
  return Object.values(a).every((value, index) => Object.is(value, others[index]));
}
