import fs from 'node:fs';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { csvRows, writeCsv } from 'pullrx/node';
import { toCsv } from 'pullrx/web';
import { scratchFolder } from '../support/folder.js';
import { settings } from './settings.js';

const DETECTED = [',', ';', '\t', '|'];
const PIECES = [...DETECTED, '"', '\n', '\r', '\r\n', ' ', ':', 'a', 'b', '1', '=', 'é', '😀', '\uFEFF', 'sep='];

const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 3 }).map(pieces => pieces.join(''));
const cell = fc.oneof({ arbitrary: text, weight: 4 }, fc.constantFrom(null, true, -1.5, 11n, 1e21));
const format = fc.record({
  delimiter: fc.oneof(fc.constantFrom(...DETECTED), fc.constantFrom(' ', '.', '1', '=', '::', ', ', 'aab', '😀')),
  excel: fc.boolean(),
  formulas: fc.constant('keep' as const),
});
const name = fc.oneof(text.filter(Boolean), fc.constantFrom('__proto__', 'constructor'));
const table = fc.uniqueArray(name, { minLength: 1, maxLength: 4 }).chain(columns =>
  fc.record({
    columns: fc.constant(columns),
    rows: fc.array(fc.array(cell, { minLength: columns.length, maxLength: columns.length }), { maxLength: 4 }),
  }),
);

const asText = rows => rows.map(row => row.map(value => String(value ?? '')));
const asObjects = (columns, rows) =>
  rows.map(row => Object.fromEntries(columns.map((column, at) => [column, row[at]])));
const bytesOf = async (rows, options) => Buffer.from((await Rx.toArray(toCsv(rows, options))).join(''));
const byOracle = (bytes, { delimiter }) =>
  parse(bytes, { delimiter, bom: true, relax_column_count: true, skip_empty_lines: true });

/** Whether the lists are the same, as a failure that fast-check can shrink. */
function expectSame(actual, expected) {
  const [got, wanted] = [actual, expected].map(rows => JSON.stringify(rows));
  if (got !== wanted) throw new Error(`Got ${got}, not ${wanted}`);
}

test('arrays of any length read back through csvRows and csv-parse', async t => {
  const ragged = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 4 });
  const property = fc.asyncProperty(ragged, format, async (rows, options) => {
    const bytes = await bytesOf(rows, options);
    expectSame(await Rx.toArray(csvRows(bytes, { header: false, delimiter: options.delimiter })), asText(rows));
    expectSame(byOracle(bytes, options), asText(rows));
  });
  await t.notThrowsAsync(fc.assert(property, settings(500)));
});

test('objects read back through csvRows and csv-parse, and a common delimiter is detected', async t => {
  const property = fc.asyncProperty(table, format, async ({ columns, rows }, options) => {
    const bytes = await bytesOf(asObjects(columns, rows), { ...options, columns });
    const expected = asObjects(columns, asText(rows));
    expectSame(await Rx.toArray(csvRows(bytes, { delimiter: options.delimiter })), expected);
    if (DETECTED.includes(options.delimiter)) expectSame(await Rx.toArray(csvRows(bytes)), expected);
    expectSame(byOracle(bytes, options), [columns, ...asText(rows)]);
  });
  await t.notThrowsAsync(fc.assert(property, settings(500)));
});

test('a file that is written in two runs reads back as one, even if its last line break was lost', async t => {
  const path = scratchFolder(t).file('out.csv');
  const property = fc.asyncProperty(
    table,
    format,
    fc.nat(4),
    fc.boolean(),
    async ({ columns, rows }, options, cut, isOpen) => {
      const objects = asObjects(columns, rows);
      const start = await bytesOf(objects.slice(0, cut), { ...options, columns });
      fs.writeFileSync(path, isOpen ? start.subarray(0, options.excel ? -2 : -1) : start);
      const delimiter = DETECTED.includes(options.delimiter) ? undefined : options.delimiter;
      await writeCsv(objects.slice(cut), path, { append: true, formulas: 'keep', delimiter });
      expectSame(await Rx.toArray(csvRows(path, { delimiter })), asObjects(columns, asText(rows)));
    },
  );
  await t.notThrowsAsync(fc.assert(property, settings(150)));
});
