import type { Recipe } from '../engine/recipe.js';

/**
 * Whether the two are made from the same stream, as the branches of `switcher` are. An operator that stops reading one
 * of them may then never hear from the other again.
 */
export function haveOneSource(first: Recipe, second: Recipe): boolean {
  const upstreamOfFirst = upstreamOf(first);
  return [...upstreamOf(second)].some(recipe => upstreamOfFirst.has(recipe));
}

function upstreamOf(start: Recipe): Set<Recipe> {
  const reached = new Set([start]);
  for (const recipe of reached) recipe.inputs?.forEach(input => reached.add(input));
  return reached;
}
