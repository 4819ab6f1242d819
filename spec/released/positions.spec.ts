// Positions as users have stored them. Never edit a sample: every later release must go on from each.
import { statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { jsonLines } from 'pullrx/node';
import { hashOf } from '../../lib/node/positions/hash.js';
import { scratchFolder } from '../support/folder.js';
import { linesAfter, positionOf } from '../support/positions.js';

/** Each has a position, the text of its file, and the lines after it. */
const VERSION_1 = {
  'the first line': ['p1.AAAAAAAAAAAAAwAAAAAAAYaRhswAAAAAAaKXfUqIwu7XRwC0__sL', 'one\ntwo\n', ['two']],
  'an empty line': ['p1.AAAAAAAEAAAAAAAAAAAAAgAAAACSTkKQAaKXfUqcwu7XRwD4_Sqe', 'one\n\nthree\n', ['three']],
  'a line with no break': ['p1.AAAAAAAFAAAABAAAAAAAAgB6kYBilPj_AaKXhpwwwu7XRwQmk6FF', 'one\r\ntwö\r\nthree', ['three']],
  'marked UTF-8': ['p1.AAAAAAAHAAAAAwAAAAAAAhVcloBo6bPMAaKXfUqkwu7XRwGJmwhV', '\uFEFFone\ntwo\nthree\n', ['three']],
  'marked UTF-16': [
    'p1.AAAAAAAMAAAABgAAAAAAAnThgruU4ZNyAaKXfUqowu7XRwKywRai',
    Buffer.from('\uFEFFone\r\ntwo\r\nthree\r\n', 'utf16le'),
    ['three'],
  ],
  'a line past the head': [
    'p1.AAAAAAfRAAAAAwAAAAAAAhVcloAxyJxDAaKXfUq4wu7XRwB1w2mX',
    `${'x'.repeat(2000)}\ntwo\nthree\n`,
    ['three'],
  ],
};

for (const [name, [after, text, rest]] of Object.entries(VERSION_1)) {
  test(`a position of version 1 opens: ${name}`, async t => {
    const { file } = scratchFolder(t);
    const path = file('app.log', text);
    t.deepEqual(await linesAfter(path, after), rest);
    await t.throwsAsync(Rx.toArray(jsonLines(path, { after })), {
      message: name === 'the first line' ? /line 2 / : /line 3 /,
    });
    file('app.log.1.gz', gzipSync(text));
    t.deepEqual(await linesAfter(file('app.log', 'new\n'), after), [...rest, 'new']);
  });
}

test('a position has the layout that the manual gives', async t => {
  const text = `\uFEFF${'x'.repeat(2000)}\ntwo\n`;
  const path = scratchFolder(t).file('app.log', text);
  const record = Buffer.from((await positionOf(path, 'two')).replace(/^p1\./, ''), 'base64url');
  const { ino, birthtimeMs, mtimeMs } = statSync(path);
  let offset = 0;
  const fields = [6, 4, 6, 4, 4, 6, 4, 1, 4].map(length => record.readUIntBE((offset += length) - length, length));
  t.deepEqual(fields, [
    2004,
    3,
    2,
    hashOf(Buffer.from('two')),
    hashOf(Buffer.from(text), 0, 1024),
    Math.floor(mtimeMs),
    hashOf(Buffer.from(`${ino} ${Math.floor(birthtimeMs)}`)),
    1,
    hashOf(record, 0, 35),
  ]);
  t.is(record.length, 39);
});
