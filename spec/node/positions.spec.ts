import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { jsonLines, lines, writeLines } from 'pullrx/node';
import { hashOf } from '../../lib/node/positions/hash.js';
import { scratchFolder } from '../support/folder.js';
import { followRows, linesAfter, numbered, positionOf, rowsOf, textOf } from '../support/positions.js';
import { outcomeOf } from '../support/probe.js';

const utf16 = text => Buffer.from(text, 'utf16le');

test('each line comes with a short position, after which a later run goes on', async t => {
  const path = scratchFolder(t).file('log', 'a\n\nb\n');
  const rows = await rowsOf(pathToFileURL(path));
  t.deepEqual(rows.map(Object.keys), Array(3).fill(['value', 'position']));
  for (const { position } of rows) t.regex(position, /^p1\.[\w-]{52}$/);
  t.deepEqual(await rowsOf(path, { after: rows[0].position }), rows.slice(1));
  t.deepEqual(await linesAfter(path, rows[2].position), []);
  t.deepEqual(await linesAfter(path, undefined), ['a', '', 'b']);
  fs.appendFileSync(path, 'c\n');
  t.deepEqual(await linesAfter(path, rows[2].position), ['c']);
});

test('positions hold across the blocks of a large file, plain or gzip', async t => {
  const { file } = scratchFolder(t);
  const all = numbered('é', 90_000).map((line, index) => (index % 30_000 === 7 ? line.repeat(20_000) : line));
  const text = all.join('\r\n');
  for (const path of [file('plain', text), file('packed', gzipSync(text))]) {
    const rows = await rowsOf(path);
    for (const index of [6, 7, 8, 30_007, 89_000, 89_999]) {
      const rest = await rowsOf(path, { after: rows[index].position });
      t.is(JSON.stringify(rest), JSON.stringify(rows.slice(index + 1)));
    }
  }
});

test('a line that had no line break is skipped if it gets one, and comes again whole if it grows', async t => {
  const { file } = scratchFolder(t);
  for (const [before, added, expected] of [
    ['a\nb', '', []],
    ['a\nb', '\nc\n', ['c']],
    ['a\nb', 'c\nd\n', ['bc', 'd']],
    ['a\nb\r', '\nc\n', ['c']],
  ]) {
    const after = await positionOf(file('log', before), 'b');
    t.deepEqual(await linesAfter(file('log', before + added), after), expected);
  }
});

test('a line that looks like the start of a file does not change how the rest is read', async t => {
  const path = scratchFolder(t).file('log', Buffer.from('a\n\xff\xfeb\n\x1f\x8bc\nPK\x03\x04\nd\n', 'latin1'));
  const options = { encoding: 'windows-1252' };
  const rows = await rowsOf(path, options);
  t.is(rows.length, 5);
  for (const [index, { position }] of rows.entries())
    t.deepEqual(await rowsOf(path, { ...options, after: position }), rows.slice(index + 1));
});

test('jsonLines gives values with positions, and its line numbers carry on', async t => {
  const path = scratchFolder(t).file('log', '1\n\nnull\n{\n5\n');
  const { values, error } = await outcomeOf(jsonLines(path, { positions: true }));
  t.like(values, [{ value: 1 }, { value: null }]);
  t.like(error, { line: 4 });
  const after = values[1].position;
  await t.throwsAsync(Rx.toArray(jsonLines(path, { after })), { message: /line 4 of .*log is not valid JSON/ });
  const bad = [];
  const onInvalid = async ({ line }) => bad.push(line);
  t.like(await Rx.toArray(jsonLines(path, { after, onInvalid, positions: true })), [{ value: 5 }]);
  t.deepEqual(await Rx.toArray(jsonLines(path, { after, onInvalid })), [5]);
  t.deepEqual(bad, [4, 4]);
});

test('an error in a later file names that file, and counts from its top', async t => {
  const { file } = scratchFolder(t);
  const path = file('log', '1\n2\n');
  const after = await positionOf(path, '2');
  fs.renameSync(path, file('log.2'));
  file('log.1', Buffer.from('3\n\xff\n', 'latin1'));
  file('log', '4\n');
  for (const read of [lines, jsonLines])
    await t.throwsAsync(Rx.toArray(read(path, { after })), { message: /line 2 of .*log\.1 is not valid utf-8/ });
});

test('a damaged position is refused at the call, whichever character is wrong', async t => {
  const path = scratchFolder(t).file('log', 'a\n');
  const position = await positionOf(path, 'a');
  const changed = [...position].map(
    (letter, at) => position.slice(0, at) + (letter === 'A' ? 'B' : 'A') + position.slice(at + 1),
  );
  for (const after of [...changed, position.slice(0, -1), `${position}\n`, position.toLowerCase(), '', '../../other'])
    t.throws(() => lines(path, { after }), {
      instanceOf: RangeError,
      message: /^lines: after must be a position.*damaged/,
    });
  t.throws(() => jsonLines(path, { after: `p2${position.slice(2)}` }), { message: /later release/ });
  for (const after of [null, 12, { position }])
    t.throws(() => lines(path, { after }), { instanceOf: TypeError, message: /a position, or undefined/ });
});

test('positions need the path of an ordinary file', async t => {
  const { file, folder } = scratchFolder(t);
  const after = await positionOf(file('log', 'a\n'), 'a');
  t.throws(() => lines(['a'], { positions: true }), { message: /input must be a path, for positions/ });
  t.throws(() => lines(['a'], { after }), { message: /input must be a path, for positions/ });
  execFileSync('mkfifo', [file('pipe')]);
  for (const path of [folder, file('pipe')]) await t.throwsAsync(rowsOf(path), { message: /need an ordinary file/ });
  await t.throwsAsync(rowsOf(file('missing')), { code: 'ENOENT' });
  await t.throwsAsync(linesAfter(file('no/folder'), after), { code: 'LINES_MISSING' });
  await t.throwsAsync(rowsOf(file('cut.gz', gzipSync('a\nb\n').subarray(0, -9))), { code: 'Z_BUF_ERROR' });
});

test('appending a log to itself adds one copy', async t => {
  const path = scratchFolder(t).file('log', textOf(numbered('line ', 100_000)));
  await writeLines(Rx.field(lines(path, { positions: true }), 'value'), path, { append: true });
  t.is((await Rx.toArray(lines(path))).length, 200_000);
});

test("a position wins over from: 'end', which decides where there is none", async t => {
  const { file } = scratchFolder(t);
  for (const [encode, before] of [
    [Buffer.from, 'a\nb\nha'],
    [Buffer.from, `${'old\n'.repeat(50_000)}ha`],
    [Buffer.from, 'ha'],
    [gzipSync, 'a\r\nha'],
    [utf16, '\uFEFFa\nha'],
  ]) {
    const path = file('log', encode(before));
    const first = followRows(t, path, { from: 'end', after: undefined });
    const reading = first.rows(1);
    fs.appendFileSync(path, encode('lf\nnew\n'));
    const [{ value, position }] = await reading;
    await first.stop();
    t.is(value, 'half');
    t.deepEqual(await followRows(t, path, { from: 'end', after: position }).values(1), ['new']);
    t.deepEqual(await linesAfter(path, position), ['new']);
  }
});

test("from: 'end' between a CR and its LF adds no empty line", async t => {
  const path = scratchFolder(t).file('log', 'a\r');
  const reading = followRows(t, path, { from: 'end' }).rows(2);
  fs.appendFileSync(path, '\nb\r\nc\r\n');
  const rows = await reading;
  t.like(rows, [{ value: 'b' }, { value: 'c' }]);
  t.deepEqual(await linesAfter(path, rows[0].position), ['c']);
});

test('a follower counts the holes that it skips, in the live file and in a compressed copy', async t => {
  const { file } = scratchFolder(t);
  const text = `${'\0'.repeat(100_001)}a\nb\n${'\0'.repeat(70_000)}c\n\0d\ne\n`;
  const path = file('log', text);
  const all = ['a', 'b', 'c', 'd', 'e'];
  const rows = await followRows(t, path).rows(5);
  t.deepEqual(
    rows.map(({ value }) => value),
    all,
  );
  async function checkEach(later) {
    for (const [index, { position }] of rows.slice(0, -1).entries()) {
      const expected = [...all.slice(index + 1), ...later];
      t.deepEqual(await followRows(t, path, { after: position }).values(expected.length), expected);
    }
  }
  await checkEach([]);
  file('log.1.gz', gzipSync(text));
  file('log', `${'\0'.repeat(text.length)}f\n`);
  await checkEach(['f']);
});

test('a UTF-16 log that has lost its byte-order mark is still UTF-16 after a restart', async t => {
  const path = scratchFolder(t).file('log', utf16('\uFEFFa\nb\n'));
  const first = followRows(t, path);
  await first.rows(2);
  fs.writeFileSync(path, Buffer.concat([Buffer.alloc(10), utf16('ç\nd\n')]));
  const [{ value, position }] = await first.rows(1);
  t.is(value, 'ç');
  t.deepEqual(await followRows(t, path, { after: position }).values(1), ['d']);
});

test('the hash is MurmurHash3, by its published values', t => {
  const hashes = ['', 'hello', 'The quick brown fox jumps over the lazy dog'].map(text => hashOf(Buffer.from(text)));
  t.deepEqual(hashes, [0, 0x248bfa47, 0x2e4ff723]);
});

test('a follower goes on after a line that is longer than one read', async t => {
  const long = 'x'.repeat(200_000);
  const path = scratchFolder(t).file('log', `a\n${long}\nb\n`);
  t.deepEqual(await followRows(t, path, { after: await positionOf(path, long) }).values(1), ['b']);
});
