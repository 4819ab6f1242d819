import { expectFunction } from '../base/checks.js';
import { raise } from '../base/errors.js';
import type { MaybePromise } from '../base/promises.js';
import { generate, type Values } from '../kit/generate.js';
import { withLast } from '../kit/last.js';
import type { Scope } from '../kit/scope.js';
import { labelled, type Nothing, withStep } from '../kit/steps.js';
import { Formula, formulas, valueOf } from '../operators/combine/formula.js';
import { type LastOfAll, resolveRecord, type SourceRecord } from '../operators/combine/inputs.js';
import type { ValuesOf } from '../stream/source.js';
import type { StreamWithLast } from '../stream/stream.js';
import { currentResults, type Graph, graphOf, resultsFor, sourcesOf } from './derivation/graph.js';
import { type Round, Rounds } from './derivation/rounds.js';

/**
 * A value computed from labelled sources, again whenever one of them changes. If all the sources have `last()`,
 * this stream's `last()` is always current. Otherwise it is the latest result that was read. One `set` gives one call
 * of `fn`, even if some of the sources are derived from others.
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
  const [inputs, toRecord] = resolveRecord('From.derived', sources);
  const formula = new Formula(inputs, values => fn(toRecord(values) as ValuesOf<Sources>));
  let graph: Graph | undefined;

  async function* rounds(scope: Scope): Values<Round> {
    graph ??= graphOf(formula);
    if (inputs.length) yield scope.all(new Rounds(scope, formula, graph).arrivals);
    else yield () => valueOf(formula.current([], true));
  }

  function current(): Awaited<Result> | Nothing {
    graph ??= graphOf(formula);
    const results = resultsFor(formula, currentResults(graph));
    if (formula.accepts(results)) {
      const earlierCall = formula.newest;
      const call = formula.current(results);
      // `last()` cannot wait for an async call that it starts. It reports the previous result meanwhile.
      if (call !== earlierCall && call.pending) raiseIfUnread(call.pending);
    }
    return formula.latest as Awaited<Result> | Nothing;
  }

  /** A reader gets the error of the same call, so `last()` raises it only if there is no reader. */
  function raiseIfUnread(pending: Promise<unknown>): void {
    // Checked now as well, because the error may have ended the reader before the handler below runs.
    if (recipe.runs?.size) return;
    pending.catch(error => {
      if (!recipe.runs?.size) raise(error);
    });
  }

  const compute = (round: Round): MaybePromise<Awaited<Result>> => round() as MaybePromise<Awaited<Result>>;
  const recipe = withStep(generate(undefined, rounds, sourcesOf(formula)), () => compute, 'From.derived');
  formulas.set(recipe, formula);
  return labelled(fn, withLast(recipe, current));
}
