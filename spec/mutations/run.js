// Shows that the laws spec can fail: breaks a copy of the core in one way at a time, and expects each to be caught.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

// Each is a name, a file in lib/, its text, what replaces that, and the title of a law that must then fail.
const mutations = [
  ['skip a close', 'core/iterator-feed.ts', 'this.#iterator.return?.()', 'undefined', 'stops at once'],
  [
    'keep a timer',
    'core/scope.ts',
    'this.#waiter = undefined;\n    this.#cancelTimer?.();',
    'this.#waiter = undefined;',
    'leaves nothing',
  ],
  ['drop an error', 'core/iterator-feed.ts', 'rethrow(this.#failure);', '', 'delivers an error'],
  [
    'wait for a silent source',
    'core/iterator-feed.ts',
    'if (this.#pending) return undefined;',
    'if (this.#pending) return new Promise(() => {});',
    'stops at once',
  ],
  [
    'keep an abort listener',
    'core/signals.ts',
    "signal.removeEventListener('abort', notifyWatchers)",
    'void 0',
    'leaves nothing',
  ],
  ['lose a falsy value', 'core/mailbox.ts', 'this.queue.push(value);', 'if (value) this.queue.push(value);', 'opaque'],
  ['read ahead', 'core/pool.ts', 'this.#freed < capacity', 'this.#freed <= capacity', 'reads at most'],
];

const copy = mkdtempSync(join(tmpdir(), 'pullrx-mutant-'));
process.once('exit', () => rmSync(copy, { recursive: true, force: true }));
for (const name of ['lib', 'spec', 'package.json', 'tsconfig.json', '.ava.config.js'])
  cpSync(name, join(copy, name), { recursive: true });
symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction');

for (const [name, file, original, broken, law] of mutations) {
  const path = join(copy, 'lib', file);
  const source = readFileSync(path, 'utf8');
  if (source.split(original).length !== 2) throw new Error(`"${name}" must match lib/${file} exactly once`);
  writeFileSync(path, source.replace(original, broken));
  const ava = [
    'node_modules/ava/entrypoints/cli.mjs',
    '--config',
    '.ava.config.js',
    '--tap',
    '--timeout=20s',
    `--match=*${law}*`,
    'spec/laws',
  ];
  const { stdout } = spawnSync(process.execPath, ava, { cwd: copy, encoding: 'utf8', maxBuffer: 2 ** 28 });
  writeFileSync(path, source);

  const failures = stdout.split('\n').filter(line => line.startsWith('not ok') && line.includes(law));
  console.log(`${name}: ${failures.length ? `caught by ${failures.length} of the "${law}" specs` : 'NOT CAUGHT'}`);
  if (!failures.length) process.exitCode = 1;
}
