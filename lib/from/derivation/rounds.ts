import { rethrow } from '../../base/outcome.js';
import type { MaybePromise } from '../../base/promises.js';
import { type Ping, pingAll } from '../../engine/ping.js';
import { isDisposed, type Recipe } from '../../engine/recipe.js';
import { Arrivals, type Lane } from '../../kit/arrivals.js';
import type { Scope } from '../../kit/scope.js';
import { NOTHING } from '../../kit/steps.js';
import { type Formula, isMissing, type Result } from '../../operators/combine/formula.js';
import { currentResults, type Graph, resultsFor, sourcesOf } from './graph.js';
import { lifetimeOf } from './lifetime.js';

/** Recomputes the streams that one new source value affects. Returns the derived stream's new value, or `NOTHING`. */
export type Round = () => MaybePromise<unknown>;

/**
 * One run of a derived stream. It reads each source once, and computes the streams in between itself, inputs first.
 * If it read those as streams, one `set` would reach it along several routes, and at different times.
 */
export class Rounds {
  readonly arrivals: Arrivals<unknown, Round>;
  readonly #formula: Formula;
  readonly #between: Graph['between'];
  readonly #results: Map<Recipe, Result>;
  /** The streams that have not ended, and that the derived stream still needs. */
  readonly #live: Set<Recipe>;
  readonly #lanes = new Map<Recipe, Lane<unknown>>();
  /** The number of the latest `set` that this run has handled. See `Order`. */
  #stamp = 0;

  constructor(scope: Scope, formula: Formula, graph: Graph) {
    const { sources, between } = graph;
    this.#formula = formula;
    this.#between = between;
    this.#results = currentResults(graph, true);
    this.#live = new Set([...between.keys(), ...sources]);
    const disposed = [...between.keys()].filter(isDisposed);
    for (const recipe of disposed) rethrow(recipe.disposed);
    this.#end(disposed);

    const streams = [...this.#live];
    this.arrivals = new Arrivals(scope, [], {
      afterSet: true,
      onValue: (value, { index, stamp }) => this.#round.bind(this, streams[index], value, stamp),
      onEnd: ({ index }) => {
        this.#end([streams[index]]);
        return NOTHING;
      },
    });
    for (const recipe of streams) {
      const read = between.has(recipe) ? lifetimeOf(recipe, ping => this.#pingSourcesOf(recipe, ping)) : recipe;
      this.#lanes.set(recipe, this.arrivals.add(read));
    }
  }

  #round(source: Recipe, value: unknown, stamp: number): MaybePromise<unknown> {
    const results = this.#results;
    this.#stamp = Math.max(this.#stamp, stamp);
    results.set(source, { value });
    const changed = new Set([source]);
    const isAffected = (formula: Formula): boolean => formula.inputs.some(input => changed.has(input));
    const pending: Promise<unknown>[] = [];

    for (const [recipe, formula] of this.#between) {
      if (!this.#live.has(recipe)) continue;
      const previous = results.get(recipe)!;
      let result = previous;
      if (isAffected(formula)) {
        const inputs = resultsFor(formula, results);
        const accepted = formula.accepts(inputs);
        if (accepted) result = formula.after(inputs, this.#stamp);
        else if (!isMissing(previous)) result = formula.recall(inputs);
        if (accepted || result !== previous) changed.add(recipe);
        results.set(recipe, result);
      }
      if (result.pending) pending.push(result.pending);
    }

    const inputs = resultsFor(this.#formula, results);
    const emits = isAffected(this.#formula) && this.#formula.accepts(inputs);
    const result: Result = emits ? this.#formula.after(inputs, this.#stamp) : { value: NOTHING };
    if (result.pending) pending.push(result.pending);
    return pending.length ? Promise.all(pending).then(() => result.value) : result.value;
  }

  /** Removes `ended` from `#live`, then the streams that end as a result, and then those no longer needed. */
  #end(ended: Recipe[]): void {
    const live = this.#live;
    const goesOn = (formula: Formula): boolean =>
      formula.inputs.some(input => live.has(input)) &&
      formula.inputs.every(input => live.has(input) || !formula.endsWith(this.#results.get(input)!));

    for (const recipe of ended) live.delete(recipe);
    for (const [recipe, formula] of this.#between) if (!goesOn(formula)) live.delete(recipe);

    const needed = new Set(goesOn(this.#formula) ? this.#formula.inputs : []);
    for (const recipe of needed) {
      if (live.has(recipe)) this.#between.get(recipe)?.inputs.forEach(input => needed.add(input));
    }
    for (const recipe of live) if (!needed.has(recipe)) live.delete(recipe);
    for (const [recipe, lane] of this.#lanes) if (!live.has(recipe) && !lane.ended) this.arrivals.remove(lane);
  }

  #pingSourcesOf(recipe: Recipe, ping: Ping): boolean {
    const runs = sourcesOf(this.#between.get(recipe)!).flatMap(source => this.#lanes.get(source)?.run ?? []);
    return pingAll(runs, ping);
  }
}
