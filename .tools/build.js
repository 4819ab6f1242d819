// Builds dist/: a file for each module, from which bundlers take what they need, and in dist/bundled/ the same code in
// a few files, which Node loads many times faster. dist/commonjs/ has those few again, for loaders such as Jest's, whose
// `require` cannot load an ES module. The checking of types is left to `npm run lint:types`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync, transform } from 'esbuild';
import { rollup } from 'rollup';
import { isBuilt, noteBuilt } from './build-stamp.js';

if (isBuilt()) process.exit();

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck'], { stdio: 'inherit' });

const entries = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter(({ node }) => node);
const read = path => readFileSync(path, 'utf8');
const withoutMapLink = code => code.replace(/^\/\/# source.*/m, '');

/** The comment that must go with a copy of a package's code. */
function creditFor(name) {
  const licence = readdirSync(`node_modules/${name}`).find(file => file.startsWith('LICENSE'));
  return `/*! Contains ${name}.\n${read(`node_modules/${name}/${licence}`)}*/`;
}

// lib/web/eventsource-parser.ts says why this package is no dependency.
const PARSER = 'dist/web/eventsource-parser.js';
buildSync({
  entryPoints: [PARSER],
  outfile: PARSER,
  allowOverwrite: true,
  bundle: true,
  format: 'esm',
  sourcemap: true,
  banner: { js: creditFor('eventsource-parser') },
});

const PLAIN = { sourcemap: true, legalComments: 'inline' };

/**
 * Parsing the core is most of the time that an import takes, so it is minified. Without its export statement esbuild
 * takes it for a script, and keeps the names of its functions and classes. Lines stay short, since Node prints the line
 * of an uncaught error.
 */
async function compact(module) {
  const exportsAt = module.lastIndexOf('\nexport {');
  const { code, map } = await transform(module.slice(0, exportsAt), { ...PLAIN, minify: true, lineLimit: 120 });
  return { code: code + module.slice(exportsAt), map };
}

/** These are many small files, which are slow to load. Without them, a page can import the bundles as they are. */
const INLINED = ['d3-ease', 'lossless-json'];
const inlinedPackageOf = id => INLINED.find(name => id.includes(join('node_modules', name)));

/** `Ops` has the names of the direct forms. In one file only one can keep a name, and users see the direct form's. */
const renameOps = (id, code) =>
  /ops\.js$/.test(id) && id.includes('compose')
    ? code.replace(/^export function (\w+)/gm, 'export { $1Op as $1 }; function $1Op')
    : code;

const build = await rollup({
  input: Object.fromEntries(entries.map(({ node, module }) => [basename(node, '.js'), module])),
  external: (id, importer, isResolved) => !isResolved && !id.startsWith('.') && !INLINED.includes(id),
  plugins: [
    {
      name: 'pullrx',
      resolveId: id => (INLINED.includes(id) ? fileURLToPath(import.meta.resolve(id)) : null),
      load: id =>
        inlinedPackageOf(id) ? null : { code: renameOps(id, withoutMapLink(read(id))), map: read(`${id}.map`) },
      // Without comments and in ASCII, the files are quicker to read.
      renderChunk: (code, { name }, { format }) =>
        name === 'core' && format === 'es' ? compact(code) : transform(code, PLAIN),
    },
  ],
  onwarn(warning) {
    throw new Error(warning.message);
  },
});

const OUTPUT = {
  sourcemap: true,
  sourcemapExcludeSources: true,
  chunkFileNames: '[name].js',
  minifyInternalExports: false,
  hoistTransitiveImports: false,
  generatedCode: 'es2015',
  footer: ({ moduleIds }) =>
    INLINED.filter(name => moduleIds.some(id => inlinedPackageOf(id) === name))
      .map(creditFor)
      .join('\n'),
  // All that the main entry reaches goes into one file, which every entry shares.
  manualChunks: id => (/dist.index\.js$/.test(id) ? 'core' : undefined),
};

await build.write({ ...OUTPUT, dir: 'dist/bundled' });

/** Jest's jsdom environment hides these globals. There, the CommonJS files take them from Node's modules. */
const HIDDEN_BY_JSDOM = {
  TextDecoder: 'util',
  TextEncoder: 'util',
  ReadableStream: 'stream/web',
  DecompressionStream: 'stream/web',
};

function fallbacksFor({ modules }) {
  const code = Object.values(modules).map(module => module.code);
  return Object.entries(HIDDEN_BY_JSDOM)
    .filter(([name]) => code.some(text => text?.includes(`new ${name}(`)))
    .map(
      ([name, home]) =>
        `const ${name} = globalThis.${name} ?? globalThis.process?.getBuiltinModule?.('${home}').${name};`,
    )
    .join('\n');
}

await build.write({
  ...OUTPUT,
  dir: 'dist/commonjs',
  format: 'cjs',
  esModule: true,
  interop: 'compat',
  dynamicImportInCjs: false,
  intro: fallbacksFor,
});
writeFileSync('dist/commonjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');

// TypeScript takes a declaration for the kind of module that its folder has, so CommonJS needs copies of its own.
const declarations = readdirSync('dist', { recursive: true }).filter(path => path.endsWith('.d.ts'));
for (const path of declarations) {
  const copy = join('dist/commonjs/types', path);
  mkdirSync(dirname(copy), { recursive: true });
  writeFileSync(copy, withoutMapLink(read(join('dist', path))));
}

noteBuilt();
