import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { build } from 'esbuild';
import { packedProject } from './packed-project.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.keys(manifest.exports)
  .filter(path => !path.endsWith('.json'))
  .map(path => `pullrx${path.slice(1)}`);
const { project, node, tsc } = packedProject();

test.before(() => {
  copyFileSync('spec/package/consumer.mts', join(project, 'consumer.mts'));
  writeFileSync(
    join(project, 'server.mts'),
    entries.map((entry, index) => `export * as entry${index} from '${entry}';`).join('\n'),
  );
  writeFileSync(join(project, 'page.mts'), "export * from 'pullrx';");
});

test('require and import load every entry, as the same module', t => {
  const program = `const required = ${JSON.stringify(entries)}.map(entry => [entry, require(entry)]);
    for (const [entry, module] of required) import(entry).then(imported => assert.equal(imported, module));
    require('pullrx').toArray(require('pullrx').sum([1, 2])).then(console.log);`;
  t.deepEqual(node('--no-warnings', '-e', program), { status: 0, output: '[ 1, 3 ]\n' });
});

for (const compiler of ['typescript', 'typescript7']) {
  const compile = (...args) => tsc(compiler, '--noEmit', ...args);

  test(`inferred types are exact under ${compiler}, through twenty inline operators`, t => {
    t.deepEqual(compile('--types', 'node', '--skipLibCheck', 'consumer.mts'), { status: 0, output: '' });
  });

  test(`the declarations need neither the DOM's types on a server nor Node's in a page, under ${compiler}`, t => {
    const ours = ({ output }) => output.split('\n').filter(line => /pullrx\/|\.mts|^error/.test(line));
    t.deepEqual(ours(compile('--types', 'node', '--lib', 'es2022', 'server.mts')), []);
    t.deepEqual(compile('--lib', 'es2022,dom', 'page.mts'), { status: 0, output: '' });
  });
}

async function bundle(names, contents = `export ${names} from 'pullrx';`) {
  const stdin = { contents, resolveDir: project };
  const { outputFiles, metafile } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(
    ([, { bytesInOutput }]) => bytesInOutput,
  );
  return { size: gzipSync(outputFiles[0].contents, { level: 9 }).length, files: inputs.map(([path]) => path) };
}

test('a browser bundle of transform, filter and toArray holds the core and little else', async t => {
  const { size, files } = await bundle('{ transform, filter, toArray }');
  t.log(`${size} bytes gzipped`);
  // This is the project's limit. If the bundle outgrows it, make the bundle smaller.
  t.true(size <= 10_000);
  t.deepEqual(
    files
      .filter(path => !/dist\/(base|engine|bridge|stream)\//.test(path))
      .map(path => path.split('/').at(-1))
      .sort(),
    ['filter.js', 'steps.js', 'to-array.js', 'transform.js'],
  );
  t.deepEqual(
    files.filter(path => /\/node\/|\/(node|host)\.js/.test(path)),
    [],
  );
});

test('a namespace import of pullrx/ops or pullrx/from costs a bundle only what it uses', async t => {
  const program =
    "import * as Ops from 'pullrx/ops'; import * as From from 'pullrx/from'; console.log(Ops.skip(1)(From.number()));";
  const { files } = await bundle('', program);
  t.deepEqual(
    files.filter(path => /\/(operators|objects)\//.test(path)).map(path => path.split('/').at(-1)),
    ['skip.js'],
  );
});

test('all entries share one core, which Node loads as one file', t => {
  const program = `import * as Rx from 'pullrx'; import * as Ops from 'pullrx/ops'; import * as From from 'pullrx/from';
import { lines } from 'pullrx/node';
console.log(Ops.take === Rx.Ops.take, From.count === Rx.From.count, lines([]).constructor === Rx.Stream);`;
  t.deepEqual(node('--input-type=module', '-e', program), { status: 0, output: 'true true true\n' });
  const imports = file =>
    readFileSync(`dist/bundled/${file}.js`, 'utf8').match(/(?<=^(import|export|\}).* from ")[^"]+/gm);
  t.deepEqual([imports('index'), imports('core')], [['./core.js'], null]);
});

test('with source maps on, a stack trace leads to the source', t => {
  const { output } = node('--enable-source-maps', '--input-type=module', '-e', "(await import('pullrx')).take([], -1)");
  const [, file, line] = /at \S*take\S* \((.*lib.operators.filter.take\.ts):(\d+)/.exec(output);
  t.regex(readFileSync(file, 'utf8').split('\n')[line - 1], /expectCount\('take'/);
});

test('the main entry loads no other package than d3-ease', async t => {
  const { files } = await bundle('*');
  t.deepEqual(
    files.filter(path => !/pullrx\/dist\/|d3-ease/.test(path)),
    [],
  );
});
