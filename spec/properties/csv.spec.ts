import assert from 'node:assert/strict';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { inPieces } from '../support/bodies.js';
import { scratchFolder } from '../support/folder.js';
import { outcomeOf } from '../support/probe.js';
import { settings } from './settings.js';

const BREAKS = ['\n', '\r\n', '\r'];
const DELIMITERS = [',', ';', '\t', '|'];

const textOf = (parts, maxLength) =>
  fc.array(fc.constantFrom(...parts), { maxLength, size: 'max' }).map(chosen => chosen.join(''));
const maybe = (...values) => fc.option(fc.constantFrom(...values), { nil: undefined, freq: 2 });

async function holds(t, quick, ...parts) {
  t.timeout(3_600_000);
  await fc.assert(fc.asyncProperty(...parts), settings(quick));
  t.pass();
}

const cells = fc.record({
  text: textOf(['a', '1', ' ', 'é', '😀', '"', ...DELIMITERS, ...BREAKS], 4),
  isQuoted: fc.boolean(),
});

/** Well-formed files. The header is plain, so that it shows the delimiter. */
const tables = fc.integer({ min: 2, max: 4 }).chain(width =>
  fc.record({
    names: fc.constant(['a', 'b', 'c', 'd'].slice(0, width)),
    delimiter: fc.constantFrom(...DELIMITERS),
    rows: fc.array(
      fc.tuple(fc.constantFrom(...BREAKS, '\n\n'), fc.array(cells, { minLength: width, maxLength: width })),
      { maxLength: 4 },
    ),
    ending: fc.constantFrom('', ...BREAKS),
  }),
);

function written({ names, delimiter, rows, ending }) {
  function print({ text, isQuoted }) {
    const needsQuotes = text.includes(delimiter) || /^"|[\r\n]/.test(text);
    return isQuoted || needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
  }
  const body = rows.map(([lineBreak, row]) => lineBreak + row.map(print).join(delimiter));
  return names.join(delimiter) + body.join('') + ending;
}

/** The rows by csv-parse, less those of nothing but delimiters. */
function oracle(text, delimiter) {
  const options = { columns: true, raw: true, relax_quotes: true, skip_empty_lines: true };
  return parse(text, { ...options, delimiter, record_delimiter: ['\r\n', '\n', '\r'] })
    .filter(({ raw }) => /[^\r\n]/.test(raw.replaceAll(delimiter, '')))
    .map(({ record }) => record);
}

test('a well-formed file gives the rows of csv-parse, at every cut of its text and of its bytes', t =>
  holds(t, 60, tables, fc.constantFrom(Node, Web), async (table, { csvRows }) => {
    const text = written(table);
    const values = oracle(text, table.delimiter);
    for (const whole of [text, Buffer.from(text)]) {
      assert.deepEqual(await outcomeOf(csvRows(inPieces(whole, 1))), { values });
      for (let at = 0; at < whole.length; at++)
        assert.deepEqual(await outcomeOf(csvRows([whole.slice(0, at), whole.slice(at)])), { values });
    }
  }));

const TOKENS = ['a', 'b', '1', '1.5', ' ', 'é', '"', '""', ',', ',', ',"', '",', '"\n', '\n', ...DELIMITERS, ...BREAKS];

/** Any text at all, though often one that starts well. */
const anyTexts = fc.oneof(
  tables.map(written),
  fc
    .tuple(fc.constantFrom('', '', 'a,b\n', 'a;b\r\n', 'a\n', 'b;a,a\r', 'sep=;\n', '\uFEFF'), textOf(TOKENS, 40))
    .map(parts => parts.join('')),
);

const ENCODERS = [
  text => Buffer.from(text),
  text => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  // Each of these bytes fails to decode.
  text => Buffer.from(text.replace(/[^\t-~]/gu, 'é'), 'latin1'),
];

const anyBytes = fc.tuple(anyTexts, fc.constantFrom(...ENCODERS)).map(([text, encode]) => encode(text));

function refusingOnes(row) {
  if (Object.values(row).includes('1')) throw new Error('one');
  return row;
}

const anyOptions = fc
  .tuple(
    fc.constantFrom(
      {},
      {},
      { header: false },
      { header: ['a', 'b'] },
      { columns: ['a'] },
      { columns: { b: 'text', a: 'number?' } },
      { header: ['a', 'b'], columns: ['b'] },
    ),
    fc.subarray([{ quote: false }, { skipLines: 1 }, { decimal: ',' }, { parse: refusingOnes }], { maxLength: 2 }),
    fc.record({
      delimiter: maybe(',', ';', ',,', undefined),
      maximumLineLength: maybe(6, 12, 24, undefined),
      undecodable: maybe('replace'),
      skipsBadRows: fc.boolean(),
    }),
  )
  .map(([shape, some, others]) => Object.assign({}, shape, ...some, others));

/** All that a user can see of a run, in order. */
async function eventsOf(input, { skipsBadRows, ...options }) {
  const events = [];
  const note = (kind, { name, message, line, text }) => events.push({ kind, name, message, line, text });
  const onInvalid = skipsBadRows ? error => note('skipped', error) : undefined;
  const rows = Node.csvRows(input, { ...options, onInvalid });
  try {
    for await (const row of rows) events.push({ kind: 'row', ...(options.positions ? row : { value: row }) });
  } catch (error) {
    assert.match(error.message, /^csvRows: (line \d+ of|cannot read) /);
    note('failed', error);
  }
  return events;
}

test('rows, errors and line numbers do not depend on the cuts, for any input and options', t =>
  holds(t, 600, fc.oneof(anyTexts, anyBytes), anyOptions, fc.nat(), async (whole, options, seed) => {
    const expected = await eventsOf([whole], options);
    const at = seed % (whole.length + 1);
    for (const chunks of [inPieces(whole, 1), inPieces(whole, 2 + (seed % 7)), [whole.slice(0, at), whole.slice(at)]])
      assert.deepEqual(await eventsOf(chunks, options), expected);
  }));

test("positions change no row or error, and resuming after any row's position gives the rest", t => {
  const { file } = scratchFolder(t);
  return holds(t, 200, anyBytes, anyOptions, async (bytes, options) => {
    const path = file('rows.csv', bytes);
    const placed = await eventsOf(path, { ...options, positions: true });
    assert.deepEqual(
      placed.map(event => (event.position ? { kind: event.kind, value: event.value } : event)),
      await eventsOf(path, options),
    );
    for (const [index, { position }] of placed.entries()) {
      if (!position) continue;
      assert.deepEqual(await eventsOf(path, { ...options, positions: true, after: position }), placed.slice(index + 1));
    }
  });
});
