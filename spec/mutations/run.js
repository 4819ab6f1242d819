// Shows that the laws spec can fail: breaks a copy of the core in one way at a time, and expects each to be caught.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

// Each is a name, a file in lib/, its text, what replaces that, and the title of a law that must then fail.
// The laws are in spec/laws, unless a sixth item names other specs.
const mutations = [
  ['skip a close', 'engine/iterator-feed.ts', 'this.#iterator.return?.()', 'undefined', 'stops at once'],
  [
    'keep a timer',
    'kit/scope.ts',
    'this.#closed = true;\n    this.#cancelTimer?.();',
    'this.#closed = true;',
    'leaves nothing',
  ],
  [
    'drop an error',
    'engine/iterator-feed.ts',
    'this.outcome = failure(error);',
    'this.outcome = DONE;',
    'delivers an error',
  ],
  [
    'wait for a silent source',
    'engine/iterator-feed.ts',
    'return this.#result && closing;',
    'return new Promise(() => {});',
    'stops at once',
  ],
  [
    'keep an abort listener',
    'base/host.ts',
    "signal.removeEventListener('abort', notifyWatchers)",
    'void 0',
    'leaves nothing',
  ],
  [
    'lose a falsy value',
    'engine/mailbox.ts',
    'if (this.outcome || (this.size',
    'if (!value || this.outcome || (this.size',
    'opaque',
  ],
  ['read ahead', 'operators/concurrency/pool.ts', 'this.#freed < capacity', 'this.#freed <= capacity', 'reads at most'],
  [
    'keep a finished run',
    'bridge/subscribe.ts',
    'if (last && audiences.get(recipe) === audience) audiences.delete(recipe);',
    'if (last) audiences.delete(Object.assign(recipe, { kept: handler }));',
    'transform lets go',
  ],
  [
    'drop what prefetch holds on an error',
    'operators/concurrency/prefetch.ts',
    'if (!ahead.length) return;',
    'if (!ahead.length || input.failed) return;',
    'in a run that fails',
    'spec/properties/timing.spec.ts',
  ],
  [
    'close a source before its reader',
    'stream/apply.ts',
    'gate: allClosed([earlier, reached])',
    'gate: undefined',
    'from the inside out',
    'spec/properties/closing.spec.ts',
  ],
];

const copy = mkdtempSync(join(tmpdir(), 'pullrx-mutant-'));
process.once('exit', () => rmSync(copy, { recursive: true, force: true }));
for (const name of [
  'lib',
  'spec',
  'examples',
  'package.json',
  'tsconfig.json',
  '.ava.config.js',
  '.tools/bundle-for-specs.js',
])
  cpSync(name, join(copy, name), { recursive: true });
symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction');

for (const [name, file, original, broken, law, specs = 'spec/laws'] of mutations) {
  const path = join(copy, 'lib', file);
  const source = readFileSync(path, 'utf8');
  if (source.split(original).length !== 2) throw new Error(`"${name}" must match lib/${file} exactly once`);
  writeFileSync(path, source.replace(original, broken));
  const ava = [
    'node_modules/ava/entrypoints/cli.mjs',
    '--config',
    '.ava.config.js',
    '--tap',
    '--timeout=60s',
    `--match=*${law}*`,
    specs,
  ];
  const { stdout } = spawnSync(process.execPath, ava, { cwd: copy, encoding: 'utf8', maxBuffer: 2 ** 28 });
  writeFileSync(path, source);

  const failures = stdout.split('\n').filter(line => line.startsWith('not ok') && line.includes(law));
  console.log(`${name}: ${failures.length ? `caught by ${failures.length} of the "${law}" specs` : 'NOT CAUGHT'}`);
  if (!failures.length) process.exitCode = 1;
}
