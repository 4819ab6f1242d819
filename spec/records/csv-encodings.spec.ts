import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { inPieces } from '../support/bodies.js';
import { LENIENT, rowsIn, sortedOut } from '../support/csv.js';
import { scratchFolder } from '../support/folder.js';
import { outcomeOf } from '../support/probe.js';

const TEXT = '"größe"\tort\r\n1\t"Köln\r\nSüd"\r\n';
const ROWS = [{ größe: '1', ort: 'Köln\r\nSüd' }];
const latin1 = text => Buffer.from(text, 'latin1');

const FORMS = {
  'UTF-8 with a byte-order mark': [Buffer.from(`\uFEFF${TEXT}`)],
  'UTF-16LE with a byte-order mark': [Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  'UTF-16BE with a byte-order mark': [Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
  'Windows-1252 with the encoding option': [latin1(TEXT), { encoding: 'windows-1252' }],
};

for (const [form, [bytes, options]] of Object.entries(FORMS)) {
  test(`${form} gives the same rows, in gzip or not, in both entries`, async t => {
    for (const content of [bytes, gzipSync(bytes)]) {
      t.deepEqual(await Rx.toArray(Node.csvRows(scratchFolder(t).file('rows', content), options)), ROWS);
      for (const { csvRows } of [Node, Web])
        t.deepEqual(await Rx.toArray(csvRows(inPieces(content, 1), options)), ROWS);
    }
  });
}

test('a file in another encoding is an error that names the option', async t => {
  await t.throwsAsync(rowsIn(latin1(TEXT)), { message: /line 1 .* not valid UTF-8.* encoding option/i });
  await t.throwsAsync(rowsIn(Buffer.from('a,b\n1,2\n', 'utf16le')), { message: /UTF-16.* encoding option/ });
});

test('a header that does not decode is that error even with onInvalid, and not a missing column', async t => {
  for (const options of [{}, { columns: ['größe'] }])
    await t.throwsAsync(rowsIn(latin1(TEXT), { ...options, ...LENIENT }), { message: /line 1 .* encoding option/ });
});

test('onInvalid skips the whole of a row in which a line does not decode', async t => {
  const { rows, errors } = await sortedOut(latin1('a,b\n1,"x\nö\ny"\n2,z\n'));
  t.deepEqual(rows, [{ a: '2', b: 'z' }]);
  t.like(errors, [{ line: 2, text: '1,"x\n\uFFFD\ny"' }]);
});

test("undecodable: 'replace' keeps such a row", async t => {
  t.deepEqual(await rowsIn(latin1('a\nö\n'), { undecodable: 'replace' }), [{ a: '\uFFFD' }]);
});

test('gzip that is cut short gives its whole rows and then an error, but no part of a row', async t => {
  const stored = gzipSync('a,b\n1,2\n3,456789\n', { level: 0 });
  const { values, error } = await outcomeOf(Node.csvRows(stored.subarray(0, stored.indexOf('789')), LENIENT));
  t.deepEqual(values, [{ a: '1', b: '2' }]);
  t.regex(error.message, /gzip/);
});

test('a workbook is refused as the archive that it is', async t => {
  await t.throwsAsync(rowsIn(latin1('PK\x03\x04\x14\0\x06\0')), { message: /zip/i });
});
