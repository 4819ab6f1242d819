import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { promisify } from 'node:util';
import zlib, { gunzipSync, gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { lines, writeLines } from 'pullrx/node';
import { eventually } from '../redis/connect.js';
import { scratchFolder } from '../support/folder.js';
import { probe } from '../support/probe.js';

const append = { append: true };

/** Resolves once a check of some gzip file has found that it ends within a member. */
function truncationSeen(t) {
  const { prototype } = zlib.Gunzip;
  t.teardown(() => delete prototype.emit);
  let seen = false;
  const { emit } = prototype;
  prototype.emit = function (event, ...values) {
    seen ||= event === 'error';
    return emit.call(this, event, ...values);
  };
  return eventually(() => seen);
}

for (const [part, length] of Object.entries({ header: 1, data: 12, trailer: -3 })) {
  test(`appending waits for a gzip member of which somebody else has written up to the ${part}`, async t => {
    const theirs = gzipSync('theirs\n');
    const path = scratchFolder(t).file('log.gz', Buffer.concat([gzipSync('first\n'), theirs.subarray(0, length)]));
    const checked = truncationSeen(t);
    const writing = writeLines(['own'], path, append);
    await checked;
    fs.appendFileSync(path, theirs.subarray(length));
    await writing;
    t.is(String(gunzipSync(fs.readFileSync(path))), 'first\ntheirs\nown\n');
  });
}

test('an abort ends the wait for a gzip member, and leaves the file alone', async t => {
  const content = gzipSync('theirs\n').subarray(0, -3);
  const path = scratchFolder(t).file('log.gz', content);
  const [controller, checked] = [new AbortController(), truncationSeen(t)];
  const writing = writeLines(['own'], path, { append: true, signal: controller.signal });
  await checked;
  controller.abort(new Error('enough'));
  await t.throwsAsync(writing, { message: 'enough' });
  t.deepEqual(fs.readFileSync(path), content);
});

test('processes that append to one gzip file at once keep every line', async t => {
  const path = scratchFolder(t).file('log.gz');
  const code = `import { randomBytes } from 'node:crypto';
    import { writeLines } from '${new URL('../../dist/bundled/node.js', import.meta.url)}';
    for (let run = 0; run < 15; run++) await writeLines([randomBytes(50_000).toString('hex')], process.argv[1], { append: true });`;
  const run = () => promisify(execFile)(process.execPath, ['--input-type=module', '-e', code, path]);
  await Promise.all([run(), run(), run()]);
  t.deepEqual(await Rx.toArray(Rx.transform(lines(path), line => line.length)), Array(45).fill(100_000));
});

test('what was appended before an error stays, and a gzip file is still valid', async t => {
  const error = new Error('source');
  for (const name of ['log', 'log.gz']) {
    const path = scratchFolder(t).file(name);
    await writeLines(['old'], path);
    await t.throwsAsync(writeLines(probe(['new'], { error }), path, append), { is: error });
    t.deepEqual(await Rx.toArray(lines(path)), ['old', 'new']);
  }
});

test('any text is appended to valid UTF-8, plain or gzip, wherever its few other characters stand', async t => {
  const { file } = scratchFolder(t);
  const filler = length => 'x'.repeat(length);
  // Only the first and the last 64 KiB are looked at, so a character can be cut at either edge.
  const cut = [1, 2, 3].flatMap(bytes => [
    `${filler(65_536 - bytes)}😀${filler(70_000)}`,
    `${filler(140_000)}😀${filler(65_536 - bytes)}`,
  ]);
  for (const held of ['caf\uFFFD', '\uFFFF\uFFFD', ...cut]) {
    for (const content of [held, gzipSync(held)]) {
      await writeLines(['Zoë'], file('log', content), append);
      t.true((await Rx.toArray(lines(file('log')))).join() === `${held},Zoë`);
    }
  }
});

test('legacy text takes only ASCII, and a format that cannot be continued takes nothing, plain or within gzip', async t => {
  const { file } = scratchFolder(t);
  for (const [held, message] of [
    [Buffer.from('café\n', 'latin1'), /only ASCII/],
    [Buffer.from('one\n', 'utf16le').swap16(), /UTF-16 with no byte-order mark/],
    [Buffer.from('\uFEFFa\nb', 'utf16le').subarray(0, -1), /middle of a UTF-16 character/],
    [Buffer.from('0000feff00000061', 'hex'), /UTF-32/],
    [Buffer.from('28b52ffd00', 'hex'), /zstd/],
    [Buffer.from('425a6839314159265359', 'hex'), /bzip2/],
    [Buffer.from('fd377a585a0000', 'hex'), /xz/],
  ]) {
    for (const content of [held, gzipSync(held)]) {
      await t.throwsAsync(writeLines(['Zoë'], file('log', content), append), { message });
      t.deepEqual(fs.readFileSync(file('log')), content);
    }
  }
});

test('appending a gzip file to itself adds one copy', async t => {
  const content = Array.from({ length: 100_000 }, (_, index) => `line ${index}\n`).join('');
  const path = scratchFolder(t).file('log.gz', gzipSync(content, { level: 0 }));
  await writeLines(lines(path), path, append);
  t.true(String(gunzipSync(fs.readFileSync(path))) === content + content);
});

test('appends that start together end an unfinished last line once, plain or gzip', async t => {
  for (const content of ['x', gzipSync('x')]) {
    const path = scratchFolder(t).file('log', content);
    await Promise.all([1, 2, 3].map(number => writeLines([number], path, append)));
    t.deepEqual((await Rx.toArray(lines(path))).sort(), ['1', '2', '3', 'x']);
  }
});

test('no line break is added if somebody else has ended the last line before the first write', async t => {
  const path = scratchFolder(t).file('log', 'ha');
  async function* late() {
    fs.appendFileSync(path, 'lf\n');
    yield 'own';
  }
  await writeLines(late(), path, append);
  t.is(fs.readFileSync(path, 'utf8'), 'half\nown\n');
});
