import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  createWriteStream,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import test from 'ava';
import * as Rx from 'pullrx';
import { lines, writeJsonLines, writeLines } from 'pullrx/node';
import { clocked, settle } from '../support/clock.js';
import { scratchFolder } from '../support/folder.js';
import { naturals, probe, silent } from '../support/probe.js';

const contents = path => readFileSync(path, 'utf8');
const onLinux = process.platform === 'linux' ? test : test.skip;
const script = body => `import * as Rx from 'pullrx'; import { writeLines } from 'pullrx/node'; ${body}`;
const shell = (command, body) =>
  spawnSync('bash', ['-c', command, process.execPath, script(body)], { encoding: 'utf8' });

test('it writes a path, a stream, or an empty file for no values', async t => {
  const { file } = scratchFolder(t);
  await writeLines(['é', 1, true], file('a'));
  await writeJsonLines([{ text: 'x\ny' }, null], createWriteStream(file('b')));
  await writeLines([], file('c', 'old'));
  t.deepEqual(
    ['a', 'b', 'c'].map(name => contents(file(name))),
    ['é\n1\ntrue\n', '{"text":"x\\ny"}\nnull\n', ''],
  );
});

test('a file can be rewritten from itself, through a link, and keeps its mode', async t => {
  const { folder, file } = scratchFolder(t);
  chmodSync(file('real', 'a\nb\n'), 0o640);
  symlinkSync(file('real'), file('link'));
  await writeLines(
    Rx.transform(lines(file('link')), line => line.toUpperCase()),
    file('link'),
  );
  t.deepEqual([contents(file('real')), statSync(file('real')).mode & 0o777], ['A\nB\n', 0o640]);
  t.true(lstatSync(file('link')).isSymbolicLink());
  t.deepEqual(readdirSync(folder), ['link', 'real']);
});

test('append starts on a line of its own, and leaves a stream open', async t => {
  const { file } = scratchFolder(t);
  const stream = new PassThrough();
  for (const line of ['b', 'c']) {
    for (const output of [file('old', line === 'b' ? 'a' : undefined), file('new'), stream])
      await writeLines([line], output, { append: true });
  }
  t.deepEqual([contents(file('old')), contents(file('new'))], ['a\nb\nc\n', 'b\nc\n']);
  t.is(stream.listenerCount('error'), 0);
  t.is(await text(stream.end()), 'b\nc\n');
});

test('a failed or aborted run leaves the folder as it was', async t => {
  const { folder, file } = scratchFolder(t);
  const error = new Error('source');
  for (const path of [file('old', 'before\n'), file('new')]) {
    await t.throwsAsync(writeLines(probe(['a'], { error }), path), { is: error });
    for (const after of [0, 200_000]) {
      const controller = new AbortController();
      const source = Rx.tap(naturals, value => value > after && controller.abort(error));
      await t.throwsAsync(writeLines(source, path, { signal: controller.signal }), { is: error });
    }
  }
  t.deepEqual([readdirSync(folder), contents(file('old'))], [['old'], 'before\n']);
});

test('a value that cannot be written is an error that says which', async t => {
  const { file } = scratchFolder(t);
  await t.throwsAsync(writeLines(['a', {}], file('out')), { message: /line 2 must be text.*writeJsonLines/ });
  await t.throwsAsync(writeLines(['\ud800'], file('out')), { message: /lone surrogate/ });
  await t.throwsAsync(writeJsonLines([1, undefined], file('out')), {
    message: /value 2 must be something that JSON can hold/,
  });
  const cycle = [];
  cycle.push(cycle);
  await t.throwsAsync(writeJsonLines([cycle], file('out')), { message: /value 1 cannot be written as JSON/ });
  t.false(existsSync(file('out')));
  t.throws(() => writeLines([], 5), { message: /output must be a path or a writable stream/ });
});

test('a folder or a missing folder is an error at once, and the source is closed', async t => {
  const { folder, file } = scratchFolder(t);
  const source = silent();
  await t.throwsAsync(writeLines(source, folder), { code: 'EISDIR', message: /cannot write .*it is a folder/ });
  await t.throwsAsync(writeLines(source, file('no/such')), { code: 'ENOENT' });
  await t.throwsAsync(writeLines(source, `${file('plain', '')}/inside`), { code: 'ENOTDIR' });
  t.is(source.closes, 3);
});

onLinux('a full disk is a clear error', async t => {
  await t.throwsAsync(writeLines(naturals, '/dev/full'), { code: 'ENOSPC', message: /the disk is full/ });
});

onLinux('an existing file survives a write that fails part of the way', t => {
  const { folder, file } = scratchFolder(t);
  const body = `await writeLines(Rx.From.count(), '${file('out', 'before\n')}').catch(error => console.log(error.code))`;
  t.is(shell('trap "" XFSZ; ulimit -f 200; "$0" --input-type=module -e "$1"', body).stdout, 'EFBIG\n');
  t.deepEqual([readdirSync(folder), contents(file('out'))], [['out'], 'before\n']);
});

onLinux('a closed stdout pipe ends it quietly', t => {
  const result = shell(
    'set -o pipefail; "$0" --input-type=module -e "$1" | head -n 2',
    'await writeLines(Rx.From.count(), process.stdout)',
  );
  t.like(result, { status: 0, stdout: '0\n1\n', stderr: '' });
});

// On a fake clock, since on a slow machine the run would pause for the event loop, and each pause adds a write.
test(
  'it holds no line back while the source is silent, and batches when the source is quick',
  clocked(async t => {
    const writes = [];
    const output = new Writable({ write: (chunk, _, done) => done(void writes.push(String(chunk))) });
    const source = Rx.manual();
    const writing = writeLines(source, output);
    source.set('a');
    await settle();
    t.deepEqual(writes, ['a\n']);
    for (let count = 0; count < 1000; count++) source.set('b');
    source.dispose();
    await writing;
    t.true(writes.length <= 3);
    t.deepEqual([writes.join('').length, output.writableFinished], [2002, true]);
  }),
);

test('a stuck stream holds the source back, and an abort does not wait for it', async t => {
  const source = probe(Array(1e4).fill('x'.repeat(1023)));
  const output = new Writable({ write() {} });
  const controller = new AbortController();
  const writing = writeLines(source, output, { signal: controller.signal });
  await settle();
  t.true(source.reads <= 128, `${source.reads} reads`);
  controller.abort(new Error('enough'));
  await t.throwsAsync(writing, { message: 'enough' });
  t.deepEqual([source.closes, output.destroyed], [1, true]);
});

test('a stream that fails while writing, while finishing or while the source is silent rejects', async t => {
  const error = new Error('output');
  await t.throwsAsync(writeLines(['a'], new Writable({ write: (_, __, done) => done(error) })), { is: error });
  await t.throwsAsync(writeLines([], new Writable({ final: done => done(error) })), { is: error });
  const [source, output] = [silent(), new PassThrough()];
  const writing = writeLines(source, output);
  output.destroy(error);
  await t.throwsAsync(writing, { is: error });
  t.is(source.closes, 1);
});

test('a stream that somebody else ends is an error, not a silent loss', async t => {
  const source = Rx.manual();
  const output = new PassThrough().resume();
  const writing = writeLines(source, output);
  output.end();
  await t.throwsAsync(writing, { message: /ended before all lines were written/ });
});

test('a stream with append stays open after an error or an abort, with the lines before it', async t => {
  const error = new Error('failed');
  const output = new PassThrough();
  await t.throwsAsync(writeLines(probe(['a'], { error }), output, { append: true }), { is: error });
  const controller = new AbortController();
  const writing = writeLines(silent(), output, { append: true, signal: controller.signal });
  controller.abort(error);
  await t.throwsAsync(writing, { is: error });
  t.is(await text(output.end('b\n')), 'a\nb\n');
});

test('ending the source with a signal keeps what was done', async t => {
  const path = scratchFolder(t).file('out', 'old\n');
  const controller = new AbortController();
  const source = Rx.manual();
  const writing = writeLines(Rx.takeUntil(source, controller.signal), path);
  source.set(1n);
  controller.abort();
  await writing;
  t.is(contents(path), '1\n');
});
