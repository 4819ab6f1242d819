import type { Recipe } from '../engine/recipe.js';

/** The names of a stream's stages from its source on, as in `array → filter → chunk`. */
export function stagesOf(recipe: Recipe, depth = 0): string {
  const names: string[] = [];
  for (let stage = recipe; ; stage = stage.inputs![0]) {
    const { name, inputs = [] } = stage;
    if (name) names.unshift(inputs.length > 1 ? `${name}(${describeInputs(inputs, depth)})` : name);
    if (inputs.length !== 1) return names.join(' → ');
  }
}

/** Inputs that are many, or deeply nested, are only counted. */
function describeInputs(inputs: readonly Recipe[], depth: number): string {
  if (depth > 2 || inputs.length > 6) return `${inputs.length} inputs`;
  return inputs.map(input => stagesOf(input, depth + 1)).join(', ');
}
