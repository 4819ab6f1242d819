import { execFileSync } from 'node:child_process';
import { closeSync, createReadStream, openSync, renameSync, writeSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { jsonLines, lines } from 'pullrx/node';
import { settle } from '../support/clock.js';
import { scratchFolder } from '../support/folder.js';
import { naturals, outcomeOf, silent } from '../support/probe.js';

const read = (input, options?) => Rx.toArray(lines(input, options));
const utf16 = text => Buffer.from(text, 'utf16le');
const RECORDS = [{ name: 'Zoë €' }, null, [1, '😀']];
const CLEAN = RECORDS.map(record => `${JSON.stringify(record)}\n`).join('');

for (const [kind, content] of Object.entries({
  clean: CLEAN,
  'a byte-order mark': `\uFEFF${CLEAN}`,
  'UTF-16': utf16(`\uFEFF${CLEAN}`),
  'big-endian UTF-16': utf16(`\uFEFF${CLEAN}`).swap16(),
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  CR: CLEAN.replaceAll('\n', '\r'),
  'blank lines': `\n${CLEAN.replaceAll('\n', '\n \t\n\n')}`,
  'no final newline': CLEAN.trimEnd(),
  gzip: gzipSync(CLEAN),
  'gzip in two members, with padding': Buffer.concat([
    gzipSync(CLEAN.slice(0, 5)),
    gzipSync(CLEAN.slice(5)),
    Buffer.alloc(9),
  ]),
  'all at once': gzipSync(utf16(`\uFEFF${CLEAN.trimEnd().replaceAll('\n', '\r\n\r\n')}`)),
})) {
  test(`a file saved with ${kind} gives the same records, whole or a byte at a time`, async t => {
    const path = scratchFolder(t).file('in', content);
    for (const input of [
      path,
      pathToFileURL(path),
      pathToFileURL(path).href,
      createReadStream(path, { highWaterMark: 1 }),
      Buffer.from(content),
    ]) {
      t.deepEqual(await Rx.toArray(jsonLines(input)), RECORDS);
    }
  });
}

test('empty lines are lines, and an empty input has none', async t => {
  t.deepEqual(await read(['\uFEFF\na\r', '', '\n\r\r\n\uFEFFb']), ['', 'a', '', '', '\uFEFFb']);
  t.deepEqual(await read([new TextEncoder().encode('a\n').buffer]), ['a']);
  for (const input of [[], [''], Buffer.of(0xef, 0xbb, 0xbf), gzipSync('')]) t.deepEqual(await read(input), []);
});

test('a line goes out as soon as it is complete, however short', async t => {
  for (const chunk of [Buffer.from('\n'), Buffer.from('\r'), gzipSync('\n')])
    t.is(await Rx.takeNextValue(lines(silent(chunk))), '');
});

test('a source may use its buffer again', async t => {
  function* reusing(bytes) {
    const buffer = Buffer.alloc(1);
    for (const byte of bytes) yield buffer.fill(byte);
  }
  for (const bytes of [utf16('\uFEFFab\ncd'), gzipSync('ab\ncd')])
    t.deepEqual(await read(reusing(bytes)), ['ab', 'cd']);
});

test('a legacy code page is an error that names the line and the option, and reads once that is set', async t => {
  const path = scratchFolder(t).file('old.txt', Buffer.from('one\r\ntwo\r\ncaf\xe9 \x80 \x93hi\x94\r\n', 'latin1'));
  const { values, error } = await outcomeOf(lines(path));
  t.deepEqual(values, ['one', 'two']);
  t.regex(error.message, /line 3 of .*old\.txt is not valid utf-8.*encoding option/);
  t.is((await read(path, { encoding: 'windows-1252' }))[2], 'café € “hi”');
  t.deepEqual(await read([Buffer.of(0x93), Buffer.of(0xfa, 10)], { encoding: 'shift_jis' }), ['日']);
});

test('a byte-order mark wins over the option', async t => {
  t.deepEqual(await read(Buffer.from('\uFEFFé'), { encoding: 'latin1' }), ['é']);
});

test('UTF-16 with no mark, and a character cut short, are errors rather than garbled text', async t => {
  await t.throwsAsync(read(utf16('one\ntwo\n')), { message: /line 1 .*zero bytes.*encoding option/ });
  t.deepEqual(await read(utf16('one\ntwo\n'), { encoding: 'utf16le' }), ['one', 'two']);
  t.deepEqual(await read(Buffer.from('\0\n'), { encoding: 'utf-8' }), ['\0']);
  await t.throwsAsync(read(Buffer.from('a\n€').subarray(0, -1)), { message: /line 2 .*not valid utf-8/ });
  await t.throwsAsync(read(utf16('\uFEFFa\nb').subarray(0, -1)), { message: /line 2 .*not valid utf-16le/ });
});

test('the zeros that copytruncate leaves are not taken for UTF-16, and the remedy in the error works', async t => {
  const log = Buffer.from(`${'\0'.repeat(9)}new\n`);
  const error = await t.throwsAsync(read(log), { message: /line 1 .*zero bytes.*copytruncate.*encoding: 'utf-8'/ });
  t.notRegex(error.message, /utf-16/i);
  t.deepEqual(await read(log, { encoding: 'utf-8' }), [`${'\0'.repeat(9)}new`]);
});

test('bad gzip data is an error, after the whole lines before it', async t => {
  const all = Array.from({ length: 20_000 }, (_, index) => `line ${index}`);
  const packed = gzipSync(all.join('\n'));
  const { values, error } = await outcomeOf(lines(scratchFolder(t).file('cut.gz', packed.subarray(0, -100))));
  t.regex(error.message, /cut\.gz: the gzip data is truncated/);
  t.true(values.length > 19_000);
  t.deepEqual(values, all.slice(0, values.length));
  await t.throwsAsync(read(Buffer.from(packed).fill(7, 200, 300)), { message: /damaged|not valid/ });
  for (const tail of ['more text\n', '\0\0more text\n']) {
    await t.throwsAsync(read([packed, Buffer.from(tail)]), { message: /gzip data/ });
    await t.throwsAsync(read(Buffer.concat([packed, Buffer.from(tail)])), { message: /gzip data/ });
  }
});

test('a missing file and a folder are errors that name them', async t => {
  const { folder, file } = scratchFolder(t);
  await t.throwsAsync(read(file('gone')), {
    code: 'ENOENT',
    message: /lines: cannot read .*gone: there is no such file/,
  });
  await t.throwsAsync(read(folder), { code: 'EISDIR', message: /it is a folder/ });
});

test('a line over the limit is an error, even one that never ends', async t => {
  const options = { maximumLineLength: 4 };
  const { values, error } = await outcomeOf(lines(['1234\r\n12345\n'], options));
  t.deepEqual(values, ['1234']);
  t.regex(error.message, /line 2 .*maximumLineLength/);
  await t.throwsAsync(read(Rx.transform(naturals, () => Buffer.alloc(2 ** 20, 'x'))), {
    instanceOf: RangeError,
    message: /67108864/,
  });
});

test('a bad JSON line is an error with its file and number, or goes to onInvalid', async t => {
  const path = scratchFolder(t).file('in.jsonl', '1\n\n{oops\n2\n');
  const { values, error } = await outcomeOf(jsonLines(path));
  t.deepEqual(values, [1]);
  t.regex(error.message, /line 3 of .*in\.jsonl is not valid JSON/);
  const invalid = [];
  t.deepEqual(
    await Rx.toArray(jsonLines(path, { onInvalid: async ({ line, text }) => invalid.push([line, text]) })),
    [1, 2],
  );
  t.deepEqual(invalid, [[3, '{oops']]);
});

test('a signal ends the lines normally, with no partial line', async t => {
  const controller = new AbortController();
  const values = read(silent('whole\npart'), { signal: controller.signal });
  await settle();
  controller.abort();
  t.deepEqual(await values, ['whole']);
});

test('lines checks its arguments and its chunks', async t => {
  for (const args of [
    [],
    [''],
    [new URL('http://localhost/')],
    ['a', { encoding: 'klingon' }],
    ['a', { maximumLineLength: 0 }],
  ]) {
    t.throws(() => lines(...args), { message: /^lines: .* must be/ });
  }
  await t.throwsAsync(read([1]), { message: /each chunk must be bytes or text/ });
  await t.throwsAsync(read(['a', Buffer.from('b')]), { message: /text like the first/ });
  await t.throwsAsync(read([Buffer.from('b'), 'a']), { message: /bytes like the first/ });
});

test('a string is always a path, which is opened afresh for each run', async t => {
  await t.throwsAsync(read('one\ntwo'), { code: 'ENOENT' });
  const { file } = scratchFolder(t);
  const stream = lines(file('in'));
  for (const text of ['first', 'second']) {
    renameSync(file('next', text), file('in'));
    t.deepEqual(await Rx.toArray(stream), [text]);
  }
});

test('maximumLineLength counts bytes, or characters for a source of text, and onInvalid does not lift it', async t => {
  const options = { maximumLineLength: 4 };
  t.deepEqual(await read(['éééé\n'], options), ['éééé']);
  await t.throwsAsync(read(Buffer.from('ééé\n'), options), { instanceOf: RangeError });
  await t.throwsAsync(Rx.toArray(jsonLines(['12345\n'], { ...options, onInvalid() {} })), { instanceOf: RangeError });
});

test('each kind of file that is not read is named, with its path', async t => {
  const { file } = scratchFolder(t);
  for (const [kind, hex] of Object.entries({
    zip: '504b030414',
    zstd: '28b52ffd00',
    bzip2: '425a6839314159265359',
    xz: 'fd377a585a0000',
    'UTF-32': '0000feff00000061',
  })) {
    await t.throwsAsync(read(file('in', Buffer.from(hex, 'hex'))), {
      message: new RegExp(`read .*in: it is .*${kind}`),
    });
  }
});

test('a stop does not wait for a read from a silent named pipe', async t => {
  const path = scratchFolder(t).file('pipe');
  execFileSync('mkfifo', [path]);
  const writer = openSync(path, 'r+');
  t.teardown(() => closeSync(writer));
  writeSync(writer, 'one\n');
  const reader = Rx.toGenerator(lines(path));
  t.is((await reader.next()).value, 'one');
  const pending = reader.next();
  await settle();
  await reader.return();
  t.true((await pending).done);
});
