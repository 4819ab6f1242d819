import { drains, type Recipe } from '../../engine/recipe.js';
import { currentOf } from '../../kit/last.js';
import { Formula, formulas, NO_RESULT, type Result } from '../../operators/combine/formula.js';

/** The streams that a derived stream is computed from, at any depth. Each appears once. */
export interface Graph {
  /** The streams that have no formula. A run reads only these, and computes the rest. */
  readonly sources: Recipe[];
  /** The streams between the sources and the derived one, ordered so that each comes after its inputs. */
  readonly between: Map<Recipe, Formula>;
}

/** An alias passes on the values of its one input unchanged. `wrap`, `writable` and `run` make aliases. */
const isAlias = (recipe: Recipe): boolean => !recipe.open && !recipe.step && !recipe.name && !recipe.signal;

/** The formula that computes `recipe`, or `undefined` if `recipe` has to be read as a source. */
function formulaOf(recipe: Recipe): Formula | undefined {
  if (!formulas.has(recipe) && isAlias(recipe)) {
    const [input] = recipe.inputs!;
    // An alias of a source or of a formula is computed. An alias of any other operator has to be read, because
    // disposing the alias drains that operator only for the alias's own readers.
    const isSource = !isAlias(input) && drains(input);
    if (isSource || formulaOf(input)) formulas.set(recipe, new Formula([input], ([value]) => value));
  }
  const formula = formulas.get(recipe);
  // A formula with no inputs gives its one value by itself, as a source does.
  return formula?.inputs.length ? formula : undefined;
}

/** A cache for `sourcesOf`. Without it, building a chain of derived streams would take quadratic time. */
const knownSources = /* @__PURE__ */ new WeakMap<Formula, Recipe[]>();

/** The sources that `formula` depends on, at any depth. */
export function sourcesOf(formula: Formula): Recipe[] {
  if (!knownSources.has(formula)) {
    const sources = formula.inputs.flatMap(input => {
      const inner = formulaOf(input);
      return inner ? sourcesOf(inner) : [input];
    });
    knownSources.set(formula, [...new Set(sources)]);
  }
  return knownSources.get(formula)!;
}

export function graphOf(formula: Formula): Graph {
  const between = new Map<Recipe, Formula>();
  const entered = new Set<Recipe>();
  // A chain can be longer than the call stack allows, so this walk has a stack of its own.
  const stack = formula.inputs.toReversed();
  while (stack.length) {
    const recipe = stack.at(-1)!;
    const inner = formulaOf(recipe);
    if (inner && !entered.has(recipe)) {
      entered.add(recipe);
      for (const input of inner.inputs.toReversed()) stack.push(input);
    } else {
      stack.pop();
      if (inner) between.set(recipe, inner);
    }
  }
  return { sources: sourcesOf(formula), between };
}

/** The current value of each stream in the graph. With `retry`, async calls that have failed are made again. */
export function currentResults({ sources, between }: Graph, retry = false): Map<Recipe, Result> {
  const results = new Map<Recipe, Result>(sources.map(source => [source, { value: currentOf(source) }]));
  for (const [recipe, formula] of between) {
    const inputs = resultsFor(formula, results);
    if (!recipe.current) results.set(recipe, NO_RESULT);
    else if (formula.accepts(inputs)) results.set(recipe, formula.current(inputs, retry));
    else results.set(recipe, formula.recall(inputs));
  }
  return results;
}

export const resultsFor = (formula: Formula, results: Map<Recipe, Result>): Result[] =>
  formula.inputs.map(input => results.get(input)!);
