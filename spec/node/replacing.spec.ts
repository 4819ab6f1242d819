import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import test from 'ava';
import { writeLines } from 'pullrx/node';
import { eventually } from '../redis/connect.js';
import { scratchFolder } from '../support/folder.js';

const read = path => fs.readFileSync(path, 'utf8');
const testIfRuns = (command, ...args) => (spawnSync(command, args).status === 0 ? test : test.skip);
const withWriteLines = body =>
  `import { writeLines } from '${new URL('../../dist/bundled/node.js', import.meta.url)}'; ${body}`;

test('a replaced file is parted from its hard links, and a write stream keeps them', async t => {
  const { file } = scratchFolder(t);
  fs.linkSync(file('out', 'old\n'), file('link'));
  await writeLines(['in place'], fs.createWriteStream(file('out')));
  await writeLines(['replaced'], file('out'));
  t.deepEqual([read(file('out')), read(file('link'))], ['replaced\n', 'in place\n']);
});

test('a process that is killed leaves the old file, and a hidden copy beside it', t => {
  const { folder, file } = scratchFolder(t);
  const code = withWriteLines(`import { readdirSync } from 'node:fs';
    setInterval(() => readdirSync('.').length > 1 && process.kill(process.pid, 'SIGKILL'), 5);
    await writeLines((async function* () { yield 'new'; await new Promise(() => {}); })(), 'out');`);
  file('out', 'old\n');
  spawnSync(process.execPath, ['--input-type=module', '-e', code], { cwd: folder });
  t.regex(fs.readdirSync(folder).join(' '), /^\.out\.\w+\.tmp out$/);
  t.is(read(file('out')), 'old\n');
});

test('a file that is being replaced keeps its old text until the source has ended', async t => {
  const { folder, file } = scratchFolder(t);
  async function* source() {
    yield 'new';
    await eventually(() => fs.readdirSync(folder).some(name => read(file(name)) === 'new\n'));
    t.is(read(file('out')), 'old\n');
  }
  await writeLines(source(), file('out', 'old\n'));
  t.is(read(file('out')), 'new\n');
});

(process.getuid?.() === 0 ? test : test.skip)("root keeps another user's ownership", async t => {
  const path = scratchFolder(t).file('out', 'old\n');
  fs.chownSync(path, 61001, 61002);
  await writeLines(['new'], path);
  t.like(fs.statSync(path), { uid: 61001, gid: 61002 });
});

testIfRuns('setfacl', '--version')('a replaced file loses its access list, and a write stream keeps it', async t => {
  const path = scratchFolder(t).file('out', 'old\n');
  const accessList = () => execFileSync('getfacl', ['--numeric', '--absolute-names', path], { encoding: 'utf8' });
  fs.chmodSync(path, 0o600);
  execFileSync('setfacl', ['--modify', 'user:61001:rw', path]);
  await writeLines(['in place'], fs.createWriteStream(path));
  t.regex(accessList(), /user:61001:rw-\ngroup::---/);
  await writeLines(['replaced'], path);
  t.regex(accessList(), /user::rw-\ngroup::rw-/);
});

// The mount is made in a namespace of the child's own, and goes when the child does.
const UNSHARE = ['--mount', '--map-root-user'];

testIfRuns(
  'unshare',
  ...UNSHARE,
  'mount',
  '--bind',
  'package.json',
  'package.json',
)('a bind-mounted file cannot be replaced, and the error says so and what to do', t => {
  const { folder, file } = scratchFolder(t);
  const code = withWriteLines(`import { createWriteStream, readFileSync } from 'node:fs';
      await writeLines(['new'], 'mounted').catch(error => console.log(error.code, error.message));
      process.stdout.write(readFileSync('mounted'));
      await writeLines(['in place'], createWriteStream('mounted'));`);
  const script = 'mount --bind real mounted && exec "$0" --input-type=module -e "$1"';
  file('real', 'old\n');
  file('mounted', '');
  const output = execFileSync('unshare', [...UNSHARE, 'sh', '-c', script, process.execPath, code], { cwd: folder });
  t.regex(String(output), /^EBUSY writeLines: cannot write mounted: .*mount point.*pass a write stream.*\nold\n$/);
  t.deepEqual([fs.readdirSync(folder), read(file('real'))], [['mounted', 'real'], 'in place\n']);
});
