import fs from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { scratchFolder } from '../support/folder.js';

/**
 * Gives `install(t, name)`, which loads the recipe of `page` that exports `name`, in a project of its own. That project
 * has the built package, and `packages`.
 */
export function recipesIn(page, packages = []) {
  const recipes = [...fs.readFileSync(page, 'utf8').matchAll(/^```(ts|js|jsx)\n([^]*?)^```/gm)];
  return async (t, name) => {
    const { file } = scratchFolder(t);
    fs.mkdirSync(file('node_modules'));
    fs.symlinkSync(resolve('.'), file('node_modules/pullrx'), 'junction');
    for (const other of packages)
      fs.symlinkSync(resolve('node_modules', other), file(`node_modules/${other}`), 'junction');
    const [, loader, code] = recipes.find(([recipe]) => new RegExp(`^export (\\w+ )+${name}\\b`, 'm').test(recipe));
    const url = pathToFileURL(file('recipe.mjs', transformSync(code, { loader, jsx: 'automatic' }).code)).href;
    const controller = new AbortController();
    t.teardown(() => controller.abort());
    return { file, url, controller, ...(await import(url)) };
  };
}
