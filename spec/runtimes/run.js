// npm run test:runtimes: installs the packed package and other runtimes from the npm registry, and runs the checks on each.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { prepareWorker, WORKERS } from './workerd.js';

const node = version =>
  `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform}-${process.arch}@${version}`;

/** The package of each runtime, its program within that, and the program's arguments. */
const RUNTIMES = {
  'node-oldest': [node('20.19.0'), 'bin/node', 'check.js'],
  'node22-early': [node('22.1.0'), 'bin/node', 'check-limited.js'],
  node22: [node(22), 'bin/node', 'check.js'],
  node24: [node(24), 'bin/node', 'check.js'],
  bun: ['bun', '../.bin/bun', 'check.js'],
  deno: ['deno', '../.bin/deno', 'run', '--allow-all', 'check.js'],
};

const project = mkdtempSync(join(tmpdir(), 'pullrx-runtimes-'));
process.once('exit', () => rmSync(project, { recursive: true, force: true }));
const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--silent'], { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();

const tarball = npm('.', 'pack', '--ignore-scripts', '--pack-destination', project).split('\n').at(-1);
cpSync(import.meta.dirname, project, { recursive: true });
writeFileSync(
  join(project, 'package.json'),
  JSON.stringify({ type: 'module', private: true, allowScripts: { bun: true, deno: true, workerd: true } }),
);
npm(
  project,
  'install',
  `./${tarball}`,
  'workerd',
  ...Object.entries(RUNTIMES).map(([name, [spec]]) => (name === spec ? name : `${name}@npm:${spec}`)),
);

const versionOf = program => execFileSync(program, ['--version'], { encoding: 'utf8' }).split('\n')[0];

function runChecks(program, args) {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  const { status, error } = spawnSync(program, args, {
    cwd: project,
    env,
    stdio: 'inherit',
    timeout: 180_000,
  });
  if (error) console.log('  FAILED: it did not exit by itself');
  if (status !== 0) process.exitCode = 1;
}

for (const [name, [, path, ...args]] of Object.entries(RUNTIMES)) {
  const program = join(project, 'node_modules', name, path);
  console.log(name, versionOf(program));
  runChecks(program, args);
}

const workerd = join(project, 'node_modules/.bin/workerd');
// Its version is a date, which is also the latest compatibility date that it takes.
const [date] = /\d{4}-\d\d-\d\d/.exec(versionOf(workerd));
for (const worker of WORKERS) {
  console.log('workerd', date, worker.title);
  runChecks(workerd, prepareWorker(project, date, worker));
}
