import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { PassThrough } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import test from 'ava';
import { writeCsv, writeJsonArray, writeJsonLines, writeLines } from 'pullrx/node';
import { eventually } from '../redis/connect.js';
import { scratchFolder } from '../support/folder.js';
import { probe, silent } from '../support/probe.js';

const atomic = { atomic: true };
const read = path => fs.readFileSync(path, 'utf8');
const hasText = folder => fs.readdirSync(folder).some(name => read(`${folder}/${name}`));

for (const [write, value, whole] of [
  [writeLines, 1, '1\n'],
  [writeJsonLines, 1, '1\n'],
  [writeJsonArray, 1, '[\n1\n]\n'],
  [writeCsv, { a: 1 }, 'a\n1\n'],
]) {
  test(`the new file of ${write.name} appears only once it is whole`, async t => {
    const { folder, file } = scratchFolder(t);
    async function* source() {
      yield value;
      await eventually(() => hasText(folder));
      t.false(fs.existsSync(file('out')));
    }
    await write(source(), file('out'), atomic);
    t.deepEqual([fs.readdirSync(folder), read(file('out'))], [['out'], whole]);
  });

  test(`${write.name} refuses atomic with append or a stream, at the call`, t => {
    const path = scratchFolder(t).file('out');
    t.throws(() => write([], path, { atomic: true, append: true }), { message: /append/ });
    for (const stream of [new PassThrough(), new TransformStream()])
      t.throws(() => write([], stream, atomic), { message: /atomic must be left out if the output is a stream/ });
  });
}

test('an error or an abort leaves nothing', async t => {
  const { folder, file } = scratchFolder(t);
  const [error, controller] = [new Error('lost'), new AbortController()];
  await t.throwsAsync(writeLines(probe(['a'], { error }), file('out'), atomic), { is: error });
  const writing = writeLines(silent('a'), file('out'), { atomic: true, signal: controller.signal });
  await eventually(() => hasText(folder));
  controller.abort(error);
  await t.throwsAsync(writing, { is: error });
  t.deepEqual(fs.readdirSync(folder), []);
});

test('a new file gets the usual mode and the format of its name, and an old one keeps its mode', async t => {
  const { file } = scratchFolder(t);
  await writeLines(['a'], file('new.gz'), atomic);
  t.is(gunzipSync(fs.readFileSync(file('new.gz'))).toString(), 'a\n');
  t.is(fs.statSync(file('new.gz')).mode, fs.statSync(file('old', '')).mode);
  fs.chmodSync(file('old'), 0o640);
  await writeLines(['a'], file('old'), atomic);
  t.is(fs.statSync(file('old')).mode & 0o777, 0o640);
});

test('a link to a missing file stays a link', async t => {
  const { file } = scratchFolder(t);
  fs.symlinkSync('target', file('link'));
  await writeLines(['a'], file('link'), atomic);
  t.deepEqual([fs.readlinkSync(file('link')), read(file('target'))], ['target', 'a\n']);
});

test('a path that is no ordinary file is refused', async t => {
  const { folder, file } = scratchFolder(t);
  execFileSync('mkfifo', [file('pipe')]);
  await t.throwsAsync(writeLines(['a'], file('pipe'), atomic), { message: /a device or a pipe.*Leave out atomic/ });
  await t.throwsAsync(writeLines(['a'], '/dev/stdout', atomic), { message: /atomic must be left out.*a stream/ });
  await t.throwsAsync(writeLines(['a'], folder, atomic), { code: 'EISDIR' });
});
