import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { outcomeOf } from '../support/probe.js';
import { settings } from './settings.js';

// In UTF-16, the bytes of the last four include those of LF and CR.
const UNICODE = ['a', ' ', 'é', '€', '😀', '\u2028', '\u010a', '\u0a0d', '\u0d00', '\u0a00'];
const utf16 = text => Buffer.from(text, 'utf16le');

const encodings = {
  text: { encode: text => text },
  'marked text': { encode: text => `\uFEFF${text}` },
  'UTF-8': { encode: text => Buffer.from(text), invalid: [0xc3] },
  'marked UTF-8': { encode: text => Buffer.from(`\uFEFF${text}`), invalid: [0xff] },
  'marked UTF-16LE': { encode: text => utf16(`\uFEFF${text}`), invalid: [0x00, 0xdc] },
  'marked UTF-16BE': { encode: text => utf16(`\uFEFF${text}`).swap16(), invalid: [0xdc, 0x00] },
  'UTF-16BE': { encode: text => utf16(text).swap16(), encoding: 'utf-16be' },
  'Windows-1252': {
    encode: text => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
    encoding: 'windows-1252',
    letters: 4,
  },
};

const cases = fc.record({
  form: fc.constantFrom(...Object.keys(encodings)),
  rows: fc.array(fc.tuple(fc.array(fc.nat(UNICODE.length - 1), { maxLength: 6 }), fc.constantFrom('\n', '\r\n', '\r'))),
  finalBreak: fc.boolean(),
  gzip: fc.boolean(),
  spoil: fc.boolean(),
  sizes: fc.array(fc.integer({ min: 0, max: 12 })),
});

function* cut(whole, sizes) {
  let start = 0;
  for (const size of sizes) yield whole.slice(start, (start += size));
  yield whole.slice(start);
}

const isUnmovedByCuts = async (t, { lines }) => {
  t.timeout(3_600_000);
  const property = fc.asyncProperty(cases, async ({ form, rows, finalBreak, gzip, spoil, sizes }) => {
    const { encode, encoding, invalid, letters = UNICODE.length } = encodings[form];
    let text = rows.map(([line, end]) => line.map(index => UNICODE[index % letters]).join('') + end).join('');
    if (!finalBreak) text = text.replace(/(\r\n|\r|\n)$/, '');
    const expected = text.split(/\r\n|\r|\n/);
    const spoiled = spoil && invalid;
    if (spoiled || !expected.at(-1)) expected.pop();

    let whole = spoiled ? Buffer.concat([encode(text), Buffer.from(invalid)]) : encode(text);
    if (gzip && typeof whole !== 'string') whole = gzipSync(whole);
    const { values, error } = await outcomeOf(lines(cut(whole, sizes), { encoding }));
    assert.deepEqual(values, expected);
    if (spoiled) assert.match(error.message, new RegExp(`line ${expected.length + 1} .* encoding option`));
    else assert.ifError(error);

    const replaced = await outcomeOf(lines(cut(whole, sizes), { encoding, undecodable: 'replace' }));
    assert.ifError(replaced.error);
    assert.deepEqual(replaced.values, spoiled ? `${text}\uFFFD`.split(/\r\n|\r|\n/) : expected);
  });
  await t.notThrowsAsync(fc.assert(property, settings(1500)));
};

test('lines gives the same lines, and blames the same line, wherever the chunks are cut', isUnmovedByCuts, Node);
test('so does the lines of pullrx/web', isUnmovedByCuts, Web);
