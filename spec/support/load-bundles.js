import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';

/** AVA requires a spec file and awaits the result. This makes that the import of the file's bundle in `folder`. */
export default function loadBundles(folder) {
  createRequire(import.meta.url).extensions['.ts'] = (module, path) => {
    const bundle = join(folder, relative('.', path).replace(/ts$/, 'mjs'));
    module.exports = import(pathToFileURL(bundle).href);
  };
}
