// Tells whether dist/ is what a build would make now. Most commands build first, and a git install builds twice.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const STAMP = 'node_modules/.cache/pullrx-build';
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', '.tools/build.js'];

const filesUnder = folder =>
  readdirSync(folder, { recursive: true })
    .map(name => join(folder, name))
    .filter(path => statSync(path).isFile())
    .sort();

function hashOf(paths) {
  const hash = createHash('sha256');
  for (const path of paths) hash.update(`\0${path}\0`).update(readFileSync(path));
  return hash.digest('hex');
}

// Taken before the build, so that an edit made during one does not count as built.
const inputs = hashOf([...SETTINGS.filter(existsSync), ...filesUnder('lib')]);
const stamp = () => `${inputs} ${hashOf(filesUnder('dist'))}`;

export const isBuilt = () => existsSync('dist') && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp();

export function noteBuilt() {
  mkdirSync(dirname(STAMP), { recursive: true });
  writeFileSync(STAMP, stamp());
}
