import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import test from 'ava';
import { packedProject } from './packed-project.js';

const entries = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter(path => !path.endsWith('.json'))
  .map(path => `pullrx${path.slice(1)}`);
const { project, node } = packedProject();
const write = (name, text) => writeFileSync(join(project, name), text);

test.before(() => {
  write('package.json', '{}');
  write('entries.json', JSON.stringify(entries));
  copyFileSync('spec/package/under-jest.cjs', join(project, 'loading.test.js'));
});

for (const environment of ['node', 'jsdom']) {
  test(`every entry works under Jest with no settings, in its ${environment} environment`, t => {
    const { status, output } = node(resolve('node_modules/jest/bin/jest.js'), '--no-cache', `--env=${environment}`);
    t.is(status, 0, output);
    t.regex(output, /Tests: +4 passed, 4 total/);
  });
}

const PROGRAM = `${entries.map((entry, index) => `export * as entry${index} from '${entry}';`).join('\n')}
  import * as Rx from 'pullrx';
  import { take } from 'pullrx/ops';
  import { lines } from 'pullrx/web';
  const words: Rx.Stream<string> = Rx.run(lines(['a\\nb']), take(1));
  // @ts-expect-error The types are there, and are not any.
  export const wrong: Rx.Stream<number> = words;
  Rx.toArray(words).then(console.log);`;

for (const [compiler, module, resolution, ...more] of [
  ['typescript5', 'commonjs', 'node10'],
  ['typescript5', 'node16', 'node16'],
  ['typescript', 'commonjs', 'node10', '--ignoreDeprecations', '6.0'],
  ['typescript', 'node16', 'node16'],
  ['typescript7', 'node16', 'node16'],
]) {
  test(`a CommonJS project compiles and runs, under ${compiler} with ${resolution} resolution`, t => {
    write('main.ts', PROGRAM);
    const flags = ['--strict', '--target', 'es2022', '--types', 'node', '--module', module, ...more];
    const { output } = node(
      resolve('node_modules', compiler, 'bin/tsc'),
      ...flags,
      '--moduleResolution',
      resolution,
      'main.ts',
    );
    t.deepEqual(
      output.split('\n').filter(line => /pullrx\/|main\.ts|^error/.test(line)),
      [],
    );
    t.deepEqual(node('--no-warnings', 'main.js'), { status: 0, output: "[ 'a' ]\n" });
  });
}

test('the types of a CommonJS file and of an ES module fit each other', t => {
  write(
    'numbers.cts',
    "import * as Rx from 'pullrx'; export const numbers = Rx.manual(); export const split = Rx.Ops.split(); export const doubled = Rx.Ops.transform((n: number) => n * 2); export const value = Rx.From.number(1);",
  );
  write(
    'both.mts',
    `import * as Rx from 'pullrx'; import { doubled, numbers, split, value } from './numbers.cjs';
    export const manual: Rx.Manual<unknown> = numbers;
    export const stream: Rx.Stream<number> = Rx.run(value, doubled);
    export const branches: Rx.Stream<number>[] = Rx.run(value, split);`,
  );
  const flags = ['--strict', '--noEmit', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
  t.deepEqual(node(resolve('node_modules/typescript/bin/tsc'), ...flags, 'both.mts'), { status: 0, output: '' });
});
