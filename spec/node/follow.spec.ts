// The file system keeps its own time, so these wait for what they expect rather than use a fake clock.
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import FakeTimers from '@sinonjs/fake-timers';
import test from 'ava';
import * as Rx from 'pullrx';
import { jsonLines, lines } from 'pullrx/node';
import { eventually } from '../redis/connect.js';
import { openIn, scratchFolder } from '../support/folder.js';

/** Starts following, and gives a function that resolves to the next so many lines. */
function follow(t, path, options?) {
  const reader = Rx.toGenerator(lines(path, { follow: true, ...options }));
  t.teardown(() => reader.return());
  return quantity => Rx.toArray(Rx.borrow(reader), { limit: quantity, maximumWait: 20_000 });
}

/** As `follow`, for a test that must let time pass. `pass` runs the follower's timers for so many milliseconds. */
function followOnFakeClock(t, path, options?) {
  const clock = FakeTimers.install({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  const seen = [];
  const leave = lines(path, { follow: true, ...options }).onValue(line => seen.push(line));
  t.teardown(() => {
    leave();
    clock.uninstall();
  });
  async function pass(millis) {
    for (let passed = 0; passed < millis; passed += 100) {
      await clock.tickAsync(100);
      // Gives a read that the timers began the time of a few trips to the thread pool.
      for (let trips = 0; trips < 4; trips++) await fs.promises.stat('.');
    }
  }
  const until = holds => eventually(() => holds() || pass(100));
  return { seen, pass, until };
}

test('it waits for the folder, the file and the rest of a line', async t => {
  const { file } = scratchFolder(t);
  const next = follow(t, file('logs/log'), { from: 'end' });
  const first = next(1);
  fs.mkdirSync(file('logs'));
  file('logs/log', Buffer.from('a\nbé').subarray(0, -1));
  t.deepEqual(await first, ['a']);
  const second = next(1);
  fs.appendFileSync(file('logs/log'), Buffer.from('bé\n').subarray(2));
  t.deepEqual(await second, ['bé']);
});

test("from: 'end' starts with the line that is being written, in the file's encoding", async t => {
  for (const [before, encoding] of [
    ['old\nha', 'utf8'],
    ['ha', 'utf8'],
    ['\uFEFFold\nha', 'utf16le'],
  ]) {
    const path = scratchFolder(t).file('log', Buffer.from(before, encoding));
    const reading = follow(t, path, { from: 'end' })(2);
    fs.appendFileSync(path, 'lf\nnew\n', encoding);
    t.deepEqual(await reading, ['half', 'new']);
  }
});

test('a rotated file is finished first, with what its writer adds before it reopens', async t => {
  const { file } = scratchFolder(t);
  const next = follow(t, file('log', 'a\n'));
  await next(1);
  fs.renameSync(file('log'), file('log.1'));
  file('log', '');
  fs.appendFileSync(file('log.1'), 'b\n');
  t.deepEqual(await next(1), ['b']);
  fs.appendFileSync(file('log.1'), 'unfinished');
  fs.appendFileSync(file('log'), 'c\n');
  t.deepEqual(await next(2), ['unfinished', 'c']);
});

test('a busy reader misses no file, though each is rotated away and deleted, and leaves none open', async t => {
  const { folder, file } = scratchFolder(t);
  const openHere = () => openIn(folder);
  const reader = Rx.toGenerator(lines(file('log', '0\n'), { follow: true }));
  await reader.next();
  for (const generation of [1, 2, 3]) {
    fs.renameSync(file('next', `${generation}\n`), file('log'));
    await eventually(() => openHere() > generation);
  }
  t.deepEqual(await Rx.toArray(reader, { limit: 3 }), ['1', '2', '3']);
  await eventually(() => openHere() === 0);
});

test('it starts again after a truncation, even one that has grown back or left a hole', async t => {
  const path = scratchFolder(t).file('log', 'first\n');
  const next = follow(t, path);
  await next(1);
  for (const text of ['a\n', 'longer than before\n', '\0\0\0\0after a hole\n']) {
    fs.writeFileSync(path, text);
    t.deepEqual(await next(1), [text.replaceAll('\0', '').trim()]);
  }
});

test('jsonLines follows too, and a signal ends it without its half line', async t => {
  const [controller, seen] = [new AbortController(), []];
  const stream = jsonLines(scratchFolder(t).file('log', '1\n{"half'), { follow: true, signal: controller.signal });
  await Rx.forEach(stream, value => seen.push(value) && controller.abort());
  t.deepEqual(seen, [1]);
});

test('what cannot be followed is named', async t => {
  t.throws(() => lines(['text'], { follow: true }), { message: /input must be a path/ });
  t.throws(() => lines('log', { from: 'end' }), { message: /follow must be true/ });
  await t.throwsAsync(Rx.toArray(lines('.', { follow: true })), { message: /needs an ordinary file/ });
});

test('a writer that keeps to the old file is followed through any number of empty rotations', async t => {
  const { folder, file } = scratchFolder(t);
  const { seen, pass, until } = followOnFakeClock(t, file('log', 'a\n'));
  for (const generation of [1, 2, 3]) {
    fs.renameSync(file('log'), file(`log.${generation}`));
    file('log', '');
    await until(() => openIn(folder) > generation);
    await pass(1000);
  }
  fs.rmSync(file('log.2'));
  await until(() => openIn(folder) === 3);
  fs.appendFileSync(file('log.1'), 'b\n');
  fs.appendFileSync(file('log'), 'c\n');
  await until(() => seen.includes('c'));
  t.deepEqual(seen, ['a', 'b', 'c']);
  await until(() => openIn(folder) === 1);
});

test('a deleted file is read to its end and closed, and the next one at the path is followed', async t => {
  const { folder, file } = scratchFolder(t);
  const next = follow(t, file('log', 'a\n'));
  await next(1);
  fs.appendFileSync(file('log'), 'last');
  fs.rmSync(file('log'));
  t.deepEqual(await next(1), ['last']);
  const reading = next(1);
  await eventually(() => openIn(folder) === 0);
  file('log', 'b\n');
  t.deepEqual(await reading, ['b']);
});

test('a rotated file is read until it has been quiet for 100 ms', async t => {
  const { file } = scratchFolder(t);
  const { seen, until } = followOnFakeClock(t, file('log', 'a\n'));
  await eventually(() => seen.length === 1);
  fs.renameSync(file('log'), file('log.1'));
  file('log', 'new\n');
  // The second timer, beside the one that polls the path, is the wait for quiet.
  await eventually(() => setTimeout.clock.countTimers() === 2);
  fs.appendFileSync(file('log.1'), 'late\n');
  await until(() => seen.includes('new'));
  t.deepEqual(seen, ['a', 'late', 'new']);
});

test('a path that can no longer be opened is waited out, with one warning', async t => {
  const { file } = scratchFolder(t);
  const [{ emitWarning }, warnings] = [process, []];
  t.teardown(() => Object.assign(process, { emitWarning }));
  process.emitWarning = message => warnings.push(message);
  const { seen, pass, until } = followOnFakeClock(t, file('log', 'a\n'));
  fs.renameSync(file('log'), file('log.1'));
  fs.mkdirSync(file('log'));
  await pass(4000);
  t.deepEqual(warnings, []);
  await until(() => warnings.length);
  await pass(6000);
  fs.rmdirSync(file('log'));
  file('log', 'b\n');
  await until(() => seen.length === 2);
  t.deepEqual([seen, warnings.length], [['a', 'b'], 1]);
  t.regex(warnings[0], /^lines: cannot read .*log: follow needs an ordinary file/);
});

test('a reader that is behind at a truncation gets no piece of a line, plain or gzip', async t => {
  const rows = Array.from({ length: 20_000 }, (_, index) => `${index} ${'é'.repeat(20)}.`);
  for (const pack of [text => text, text => gzipSync(text, { level: 0 })]) {
    const path = scratchFolder(t).file('log', pack(`${rows.join('\n')}\n`));
    const seen = [];
    for await (const line of lines(path, { follow: true })) {
      if (line === 'after') break;
      if (seen.push(line) === 1) fs.writeFileSync(path, pack('after\n'));
    }
    t.true(seen.length < rows.length);
    t.deepEqual(seen, rows.slice(0, seen.length));
  }
});

test('half a line whose rest came and was truncated while the reader was busy is dropped', async t => {
  const path = scratchFolder(t).file('log', 'a\nha');
  const clock = FakeTimers.install({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  t.teardown(() => clock.uninstall());
  const next = follow(t, path);
  await next(1);
  fs.appendFileSync(path, 'lf\n');
  await clock.tickAsync(100);
  fs.writeFileSync(path, 'b\n');
  t.deepEqual(await next(1), ['b']);
});

test('a last line with no break goes out at a truncation, if it was read to the end of the file', async t => {
  const path = scratchFolder(t).file('log', 'a\nlast');
  const next = follow(t, path);
  await next(1);
  fs.writeFileSync(path, 'b\n');
  t.deepEqual(await next(2), ['last', 'b']);
});

test('a gzip file that is rotated within a member gives its whole lines, and the next file follows', async t => {
  const { file } = scratchFolder(t);
  const next = follow(t, file('log', gzipSync('a\nhalf', { level: 0 }).subarray(0, -10)));
  await next(1);
  fs.renameSync(file('next', gzipSync('b\n')), file('log'));
  t.deepEqual(await next(1), ['b']);
});

test('the zeros that a truncation left before following began are skipped, from the start or the end', async t => {
  for (const from of ['start', 'end']) {
    for (const held of ['', 'ha']) {
      const path = scratchFolder(t).file('log', '');
      fs.truncateSync(path, 300_000);
      fs.appendFileSync(path, held);
      const reading = follow(t, path, { from, maximumLineLength: 100 })(2);
      fs.appendFileSync(path, 'half\nnext\n'.slice(held.length));
      t.deepEqual(await reading, ['half', 'next']);
    }
  }
});

test('zeros after the lines of another writer are skipped', async t => {
  const path = scratchFolder(t).file('log', `rotated\n${'\0'.repeat(200_000)}a\n\0\0b\n`);
  const next = follow(t, path, { maximumLineLength: 100 });
  t.deepEqual(await next(3), ['rotated', 'a', 'b']);
  fs.appendFileSync(path, '\0\0c\n');
  t.deepEqual(await next(1), ['c']);
});

test('UTF-16 goes on after a hole, with the zeros that belong to its characters', async t => {
  const little = text => Buffer.from(text, 'utf16le');
  const big = text => little(text).swap16();
  for (const [encode, mark, encoding] of [
    [little, '\uFEFF'],
    [big, '\uFEFF'],
    [little, '', 'utf-16le'],
    [big, '', 'utf-16be'],
  ]) {
    const path = scratchFolder(t).file('log', encode(`${mark}first\nsecond\n`));
    const next = follow(t, path, { encoding });
    t.deepEqual(await next(2), ['first', 'second']);
    for (const line of ['a', '一']) {
      fs.writeFileSync(path, Buffer.concat([Buffer.alloc(40), encode(`${line}\n`)]));
      t.deepEqual(await next(1), [line]);
    }
  }
});

test('UTF-16 goes on after a truncation with no new mark, until the file is rewritten in another format', async t => {
  const little = text => Buffer.from(text, 'utf16le');
  const big = text => little(text).swap16();
  for (const encode of [little, big]) {
    for (const rewritten of [Buffer.from('é\n'), gzipSync('é\n'), little('\uFEFFé\n'), big('\uFEFFé\n')]) {
      const path = scratchFolder(t).file('log', encode('\uFEFFfirst\r\n'));
      const next = follow(t, path);
      t.deepEqual(await next(1), ['first']);
      for (const line of ['cafe', '上']) {
        fs.writeFileSync(path, encode(`${line}\r\n`));
        t.deepEqual(await next(1), [line]);
      }
      fs.writeFileSync(path, rewritten);
      t.deepEqual(await next(1), ['é']);
    }
  }
});

test('a stray zero does not end a follower, but UTF-16 with no mark and UTF-32 still do', async t => {
  const { file } = scratchFolder(t);
  t.deepEqual(await follow(t, file('stray', 'one\0\ntwo\n'))(2), ['one\0', 'two']);
  const little = Buffer.from('one\ntwo\n', 'utf16le');
  for (const [content, message] of [
    [little, /zero bytes/],
    [Buffer.from(little).swap16(), /zero bytes/],
    [Buffer.from('0000feff0000000a', 'hex'), /UTF-32/],
  ])
    await t.throwsAsync(follow(t, file('other', content))(1), { message });
});

test("a stray byte ends a follower by default, and not with undecodable: 'replace'", async t => {
  const path = scratchFolder(t).file('log', Buffer.from('caf\xe9\nnext\n', 'latin1'));
  await t.throwsAsync(follow(t, path)(1), { message: /line 1 .*undecodable: 'replace'/ });
  t.deepEqual(await follow(t, path, { undecodable: 'replace' })(2), ['caf\uFFFD', 'next']);
});

test("from: 'end' finds the last line end in any text, plain or gzip", async t => {
  const latin1 = text => Buffer.from(text, 'latin1');
  const utf16 = text => Buffer.from(text, 'utf16le');
  const long = 'x'.repeat(200_000);
  for (const [before, after, expected, options] of [
    ['old\rolder\rha', 'lf\r', 'half'],
    // An LF completes a CRLF that was begun, but after a whole one it ends an empty line.
    ['old\r', '\nnew\r\n', 'new'],
    [utf16('\uFEFFold\r'), utf16('\nnew\r\n'), 'new'],
    ['old\r\n', '\nnew\r\n', ''],
    [latin1('caf\xe9\n'.repeat(50_000)), 'new\n', 'new'],
    [`old\n${long}`, '!\n', `${long}!`],
    // Between them, these two characters hold the bytes of a line feed.
    [utf16('\uFEFFold\nਕ一'), utf16('!\n'), 'ਕ一!'],
    [utf16('\uFEFFha'), utf16('lf\n'), 'half'],
    [latin1('old|\x83|'), '!|', 'ポ!', { encoding: 'shift_jis', separator: '|' }],
  ]) {
    for (const pack of [bytes => bytes, gzipSync]) {
      const path = scratchFolder(t).file('log', pack(before));
      const reading = follow(t, path, { from: 'end', ...options })(1);
      fs.appendFileSync(path, pack(after));
      t.deepEqual(await reading, [expected]);
    }
  }
});

test("from: 'end' gives all of a file that is truncated just as following begins", async t => {
  const path = scratchFolder(t).file('log', 'a long old line\n');
  const reading = follow(t, path, { from: 'end' })(2);
  fs.writeFileSync(path, 'a\nb\n');
  t.deepEqual(await reading, ['a', 'b']);
});

test("line numbers in errors count from where from: 'end' began, plain or gzip", async t => {
  for (const pack of [text => text, gzipSync]) {
    const path = scratchFolder(t).file('log', pack('1\n2\n3\n'));
    const reading = Rx.toArray(jsonLines(path, { follow: true, from: 'end' }));
    fs.appendFileSync(path, pack('4\noops\n'));
    await t.throwsAsync(reading, { message: /line 2 of/ });
  }
});
