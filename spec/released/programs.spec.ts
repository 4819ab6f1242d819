import { createHash } from 'node:crypto';
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { packedProject } from '../package/packed-project.js';

const FOLDER = 'spec/released/programs';
const programs = readdirSync(FOLDER);
const readJson = path => JSON.parse(readFileSync(path, 'utf8'));
const { project, node, tsc } = packedProject();

test.before(() => {
  for (const name of programs) copyFileSync(join(FOLDER, name), join(project, name));
});

/** Git can change line endings at a checkout, which is no edit. */
function checksumOf(name) {
  const text = readFileSync(join(FOLDER, name), 'utf8').replaceAll('\r\n', '\n');
  return createHash('sha256').update(text).digest('hex');
}

test("no release's program has been edited or removed", t => {
  const checksums = Object.fromEntries(programs.map(name => [name, checksumOf(name)]));
  t.deepEqual(checksums, readJson('spec/released/checksums.json'));
});

test("the package's version has a program", t => {
  t.true(programs.includes(`${readJson('package.json').version}.mts`), 'docs/development.md says how to add one');
});

const SETTINGS = ['--types', 'node', '--skipLibCheck'];

test("every release's program compiles under typescript7", t => {
  t.deepEqual(tsc('typescript7', ...SETTINGS, '--noEmit', ...programs), { status: 0, output: '' });
});

test("every release's program compiles under typescript, and runs to its end", t => {
  t.deepEqual(tsc('typescript', ...SETTINGS, ...programs), { status: 0, output: '' });
  for (const name of programs) t.deepEqual(node(name.replace(/mts$/, 'mjs')), { status: 0, output: 'done\n' }, name);
});
