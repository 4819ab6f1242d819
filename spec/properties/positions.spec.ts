import assert from 'node:assert/strict';
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';
import { scratchFolder } from '../support/folder.js';
import { rowsOf } from '../support/positions.js';
import { settings } from './settings.js';

const utf16 = text => Buffer.from(text, 'utf16le');
const UNICODE = ['a', '|', 'é', '😀', '\u010a', '\u0a0d', 'long '.repeat(150)];

/** Each has the pieces that its lines are made of. The second byte of Shift_JIS's 83 7C is that of "|". */
const forms = [
  { encode: Buffer.from, pieces: UNICODE },
  { encode: Buffer.from, pieces: [...UNICODE, '\uFEFF'], mark: '\uFEFF' },
  { encode: utf16, pieces: UNICODE, mark: '\uFEFF' },
  { encode: text => utf16(text).swap16(), pieces: UNICODE, encoding: 'utf-16be' },
  { encode: text => Buffer.from(text, 'latin1'), pieces: ['a', '\x83|', '\x82\xa0'], encoding: 'shift_jis' },
  { encode: text => Buffer.from(text, 'latin1'), pieces: ['a', '\xff', '\xe2\x82'], undecodable: 'replace' },
];

test('a run after any position gives the lines that followed it, in any encoding', async t => {
  t.timeout(3_600_000);
  const { file } = scratchFolder(t);
  const cases = fc.record({
    form: fc.constantFrom(...forms),
    rows: fc.array(fc.tuple(fc.array(fc.nat(), { maxLength: 4 }), fc.constantFrom('\n', '\r\n', '\r', ''))),
    separator: fc.constantFrom(undefined, undefined, '|', '||'),
    gzip: fc.boolean(),
  });
  const property = fc.asyncProperty(cases, async ({ form, rows, separator, gzip }) => {
    const { encode, pieces, mark = '', ...decoding } = form;
    const text = rows.map(
      ([line, end]) => line.map(at => pieces[at % pieces.length]).join('') + (end && (separator ?? end)),
    );
    const bytes = encode(mark + text.join(''));
    const path = file('log', gzip ? gzipSync(bytes) : bytes);
    const options = { ...decoding, separator };
    const all = await rowsOf(path, options);
    assert.deepEqual(
      all.map(({ value }) => value),
      await Rx.toArray(lines(path, options)),
    );
    for (const [index, { position }] of all.entries())
      assert.deepEqual(await rowsOf(path, { ...options, after: position }), all.slice(index + 1));
  });
  await t.notThrowsAsync(fc.assert(property, settings(200)));
});

/** The steps of one rotation as logrotate takes them. A run can come between any two. */
function* rotate(file, { copies, compresses }) {
  const older = fs.readdirSync(file('')).flatMap(name => /^log\.(\d+)(\.gz)?$/.exec(name)?.[0] ?? []);
  for (const name of older.sort((a, b) => b.localeCompare(a, 'en', { numeric: true })))
    fs.renameSync(file(name), file(name.replace(/\d+/, number => Number(number) + 1)));
  const text = fs.readFileSync(file('log'));
  if (copies) {
    yield file('log.1', text.subarray(0, text.length >> 1));
    yield file('log.1', text);
  } else {
    yield fs.renameSync(file('log'), file('log.1'));
  }
  yield file('log', '');
  if (!compresses) return;
  const packed = gzipSync(text);
  yield file('log.1.gz', packed.subarray(0, packed.length >> 1));
  yield file('log.1.gz', packed);
  fs.rmSync(file('log.1'));
}

test('runs that stop and go on at any step of any rotation give each line once', async t => {
  t.timeout(3_600_000);
  const period = fc.record({
    written: fc.nat(4),
    copies: fc.boolean(),
    compresses: fc.boolean(),
    reads: fc.array(fc.constantFrom(0, 0, 0, 1, 2, 100), { minLength: 6, maxLength: 6 }),
  });
  const property = fc.asyncProperty(fc.array(period, { maxLength: 6 }), fc.nat(700), async (periods, padding) => {
    const { file, folder } = scratchFolder(t);
    const path = file('log', 'first\n');
    const written = ['first'];
    const seen = await rowsOf(path);
    async function read(limit) {
      const after = seen.at(-1).position;
      seen.push(...(await Rx.toArray(Rx.take(lines(path, { positions: true, after }), limit))));
    }
    for (const { reads, ...rotation } of periods) {
      for (let count = 0; count < rotation.written; count++) {
        written.push(`${written.length}`.padEnd(padding));
        fs.appendFileSync(path, `${written.at(-1)}\n`);
      }
      const steps = rotate(file, rotation);
      for (const limit of reads) {
        await read(limit);
        steps.next();
      }
    }
    await read(Infinity);
    fs.rmSync(folder, { recursive: true });
    assert.deepEqual(
      seen.map(({ value }) => value),
      written,
    );
  });
  await t.notThrowsAsync(fc.assert(property, settings(100)));
});
