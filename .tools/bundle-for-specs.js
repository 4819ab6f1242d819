// Each spec file has a process of its own, and loading TypeScript module by module takes longer than most files' specs do.
// So a run of AVA bundles lib/ and the specs once, as they stand, and its processes load plain JavaScript.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const SERIAL_AVA = resolve('spec/support/serial-ava.js');

const SETTINGS = {
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: `node${process.versions.node}`,
  outExtension: { '.js': '.mjs' },
  sourcemap: true,
  sourcesContent: false,
};

/** Gives the bundled file of each entry, by its name, such as `pullrx/node`. The entries share their modules. */
async function bundleLib(outdir) {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.entries(exports)
    .filter(([, { module }]) => module)
    .map(([path, { module }]) => [`pullrx${path.slice(1)}`, module.replace('dist', 'lib').replace(/js$/, 'ts')]);
  await build({ ...SETTINGS, entryPoints: Object.fromEntries(entries), outdir, splitting: true });
  return new Map(entries.map(([name]) => [name, join(outdir, `${name}.mjs`)]));
}

/** Each spec file takes in its support files, imports the bundled entries, and keeps its own `import.meta.url`. */
function bundleSpecs(outdir, entries) {
  const urlOf = path => pathToFileURL(path).href;
  function setup({ onResolve, onLoad }) {
    onResolve({ filter: /^pullrx(\/\w+)?$/ }, ({ path }) => ({ path: urlOf(entries.get(path)), external: true }));
    onResolve({ filter: /^ava$/ }, ({ importer }) => (importer === SERIAL_AVA ? undefined : { path: SERIAL_AVA }));
    onLoad({ filter: /\.[jt]s$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', JSON.stringify(urlOf(path))),
      loader: extname(path).slice(1),
    }));
  }
  const entryPoints = readdirSync('spec', { recursive: true })
    .filter(name => name.endsWith('.spec.ts'))
    .map(name => join('spec', name));
  return build({ ...SETTINGS, entryPoints, outdir, outbase: '.', plugins: [{ name: 'pullrx', setup }] });
}

/** Gives the folder of the bundles, which lasts as long as this process. */
export async function bundleForSpecs() {
  mkdirSync('node_modules/.cache', { recursive: true });
  const folder = mkdtempSync(resolve('node_modules/.cache/pullrx-specs-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  await bundleSpecs(folder, await bundleLib(folder));
  return folder;
}
