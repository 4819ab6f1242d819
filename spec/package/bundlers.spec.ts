// A Node program that is bundled into one file must run where no package is installed.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import test from 'ava';
import { build } from 'esbuild';
import { rollup } from 'rollup';
import { LEGACY_SAMPLES } from '../support/legacy-samples.js';
import { packedProject } from './packed-project.js';

const { project } = packedProject();

const entries = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter(path => !path.endsWith('.json'))
  .map(path => `pullrx${path.slice(1)}`);

/** For each entry, the body of an async function that has it as `entry`, and what that function returns. */
const PROGRAMS = {
  pullrx: ['return entry.toArray(entry.chunk([1, 2, 3], { quantity: 2 }));', [[1, 2], [3]]],
  'pullrx/ops': ['return all(entry.skip(1)([1, 2]));', [2]],
  'pullrx/from': ['return all(entry.count({ amount: 2, interval: 0 }));', [0, 1]],
  'pullrx/numbers': ["return entry.interpolate(0.5, 0, 8, { easing: 'quadIn' });", 2],
  'pullrx/flow': ["for await (const value of entry.interval(() => 'tick', 0)) return value;", 'tick'],
  'pullrx/colour': ["return entry.interpolator(['red', 'blue'], { space: 'srgb' })(1);", 'color(srgb 0 0 1)'],
  'pullrx/node': [
    `await entry.writeJsonLines([2n ** 64n], 'big.jsonl.gz');
    const found = (await all(entry.jsonLines('big.jsonl.gz', { bigInts: true }))).map(String);
    for (const [encoding, [bytes]] of ${JSON.stringify(Object.entries(LEGACY_SAMPLES))})
      found.push(...(await all(entry.lines(Buffer.from(bytes, 'latin1'), { encoding }))));
    return found;`,
    [String(2n ** 64n), ...Object.values(LEGACY_SAMPLES).map(([, text]) => text)],
  ],
  'pullrx/web': ["return (await all(entry.serverEvents(['data: a\\n\\n']))).map(event => event.data);", ['a']],
  'pullrx/ix': ['return all(entry.toIx([1, 2]));', [1, 2]],
  'pullrx/redis': [
    `const sent = [];
    const client = { isOpen: true, isReady: true, destroy() {}, sendCommand: async command => sent.push(command.at(-1)) };
    await entry.toRedisStream([{ id: 1 }], client, 'jobs');
    return sent;`,
    ['{"id":1}'],
  ],
};

/** The program keeps the whole entry, so that the bundler has to deal with all that the entry imports. */
const sourceOf = (entry, body) => `import * as entry from '${entry}';
  globalThis.kept = entry;
  async function all(source) {
    const values = [];
    for await (const value of source) values.push(value);
    return values;
  }
  (async () => { ${body} })().then(result => console.log(JSON.stringify(result)));`;

async function withRollup(input, file, format) {
  const plugins = [nodeResolve({ exportConditions: ['node'] }), commonjs()];
  // What matters of its warnings shows when the program runs.
  const bundle = await rollup({ input, plugins, external: id => isBuiltin(id), onwarn() {} });
  await bundle.write({ file, format });
}

const withEsbuild = (input, outfile, format) =>
  build({ entryPoints: [input], outfile, format, bundle: true, platform: 'node' });

const BUNDLERS = { Rollup: withRollup, esbuild: withEsbuild };
const FILES_BY_FORMAT = { esm: 'main.mjs', cjs: 'main.cjs' };

for (const entry of entries) {
  for (const [bundler, bundle] of Object.entries(BUNDLERS)) {
    test(`${bundler} makes one file of a program that uses ${entry}, as an ES module and as CommonJS`, async t => {
      if (!PROGRAMS[entry]) return t.fail(`Add a program for ${entry} to PROGRAMS`);
      const [body, expected] = PROGRAMS[entry];
      const input = join(project, `${bundler}-${entry.replace('/', '-')}.mjs`);
      writeFileSync(input, sourceOf(entry, body));
      for (const [format, file] of Object.entries(FILES_BY_FORMAT)) {
        const cwd = mkdtempSync(join(tmpdir(), 'pullrx-bundled-'));
        t.teardown(() => rmSync(cwd, { recursive: true }));
        await bundle(input, join(cwd, file), format);
        const env = { ...process.env, NODE_PATH: '' };
        const output = execFileSync(process.execPath, [file], { cwd, env, encoding: 'utf8', timeout: 60_000 });
        t.deepEqual(JSON.parse(output), expected, format);
      }
    });
  }
}

test('a Node program that reads lines of UTF-8 stays small, and holds no other package', async t => {
  const contents = "import { lines } from 'pullrx/node'; for await (const line of lines('app.log')) console.log(line);";
  const { metafile } = await build({
    stdin: { contents, resolveDir: project },
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'esm',
    write: false,
    metafile: true,
  });
  const [{ bytes, inputs }] = Object.values(metafile.outputs);
  t.log(`${bytes} bytes minified`);
  t.true(bytes <= 135_000, `${bytes} bytes`);
  const files = Object.keys(inputs).filter(path => inputs[path].bytesInOutput);
  t.deepEqual(
    files.filter(path => !/pullrx\/dist\/|<stdin>/.test(path)),
    [],
  );
});
