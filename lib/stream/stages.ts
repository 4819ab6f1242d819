import type { Recipe } from '../engine/recipe.js';

/** The names of a stream's stages from its source on, as in `array → filter → chunk`. */
export function stagesOf(recipe: Recipe, depth = 0): string {
  const names: string[] = [];
  for (
    let stage: Recipe | undefined = recipe;
    stage;
    stage = stage.inputs?.length === 1 ? stage.inputs[0] : undefined
  ) {
    const { name, inputs = [] } = stage;
    const joined =
      inputs.length < 2
        ? ''
        : depth > 2 || inputs.length > 6
          ? `${inputs.length} inputs`
          : inputs.map(input => stagesOf(input, depth + 1)).join(', ');
    if (name) names.unshift(joined ? `${name}(${joined})` : name);
  }
  return names.join(' → ');
}
