import fs from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { csvRows, writeCsv } from 'pullrx/node';
import { toCsv, toReadableStream } from 'pullrx/web';
import { scratchFolder } from '../support/folder.js';
import { leftOpen, naturals, outcomeOf, probe, silent } from '../support/probe.js';

/** The text that `writeCsv` gives to a stream, after a check that `toCsv` gives the same. */
async function csvOf(t, rows, options?) {
  const output = new PassThrough();
  const chunks = Rx.toArray(output);
  await writeCsv(rows, output, options);
  const text = Buffer.concat(await chunks).toString();
  t.is((await Rx.toArray(toCsv(rows, options))).join(''), text);
  return text;
}

const writes = (title, rows, expected, options?) =>
  test(title, async t => t.is(await csvOf(t, rows, options), expected));

const refuses = (title, rows, message, options?) =>
  test(title, async t => {
    await t.throwsAsync(writeCsv(rows, new PassThrough(), options), { message });
    await t.throwsAsync(Rx.toArray(toCsv(rows, options)), { message });
  });

class Order {
  net = 10;
  get gross() {
    return this.net * 1.2;
  }
}

writes(
  'objects go under the fields of the first, in any order',
  [{ a: 1, b: 2 }, { b: 4, a: 3 }, { b: 5 }, {}],
  'a,b\n1,2\n3,4\n,5\n"",\n',
);
writes('arrays get no header, and can have any length', [[1, 2], [3], [4, 5, 6]], '1,2\n3\n4,5,6\n');
writes('columns picks and orders fields', [{ a: 1, b: 2, c: {} }], 'b,z,a\n2,,1\n', { columns: ['b', 'z', 'a'] });
writes('columns gives arrays a header', [[1, 2]], 'a,b\n1,2\n', { columns: ['a', 'b'] });
writes('an empty source gives no text', [], '', { excel: true });
writes('an empty source gives the header of columns', [], 'a,b\n', { columns: ['a', 'b'] });
writes(
  'numbers, bigints, booleans and dates are written as text',
  [[-1.5, NaN, -Infinity, -(2n ** 64n), true, undefined, new Date(Date.UTC(2031, 4, 6))]],
  '-1.5,NaN,-Infinity,-18446744073709551616,true,,2031-05-06T00:00:00.000Z\n',
);
writes(
  'only cells that need them get quotes',
  [{ a: 'x,y', b: '5" nail', c: 'z\r', d: '\n', e: ' é;😀 ' }],
  'a,b,c,d,e\n"x,y","5"" nail","z\r","\n", é;😀 \n',
);
writes('a blank row starts with quotes', [[null, ''], [], [''], ['  '], ['', ' ']], '"",\n""\n""\n"  "\n"", \n');
writes(
  'a number or a date that holds the delimiter gets quotes',
  [[1.5, 2, new Date(0)]],
  '"1.5".2."1970-01-01T00:00:00.000Z"\n',
  { delimiter: '.' },
);
writes('a cell that ends in a part of the delimiter gets quotes', [['a:', 'b']], '"a:"::b\n', { delimiter: '::' });
writes(
  'a header that holds another delimiter leaves no doubt',
  [{ a: 1, b: 2, 'c;d': 'x;y' }],
  '"a",b,"c;d"\n1,2,x;y\n',
);
writes('in one column, other delimiters get quotes', [{ a: 'x|y' }, { a: 'x\ty' }], 'a\n"x|y"\n"x\ty"\n');
writes('a first cell is not taken for a byte-order mark', [['\uFEFFa', 'b']], '"\uFEFFa",b\n');
writes('a first row is not taken for a sep= line', [['sep=', '']], '"sep=",\n');
writes('a first cell that is a whole sep= line goes on the second line', [['sep=;']], '\n"sep=;"\n');
writes('excel adds a byte-order mark and CRLF', [{ a: 'x\ny' }], '\uFEFFa\r\n"x\ny"\r\n', { excel: true });
writes(
  '__proto__ is a field like any other',
  [JSON.parse('{"__proto__":1,"b":2}'), { b: 3 }],
  '__proto__,b\n1,2\n,3\n',
);
writes(
  "a class's getter is a field, and what all objects inherit is not",
  [new Order()],
  'gross,constructor,toString\n12,,\n',
  { columns: ['gross', 'constructor', 'toString'] },
);
writes(
  'an inherited field makes no column',
  [Object.assign(Object.create({ b: 2 }), { a: 1 }), Object.assign(Object.create(null), { a: 3 })],
  'a\n1\n3\n',
);
writes(
  'formulas are escaped, in the header too',
  [['=1', '+a', '-1-1', '@b', '\tc', '\rd']],
  `"'=1",'+a,'-1-1,'@b,"'\tc","'\rd"\n`,
  { formulas: 'escape' },
);
writes('a name that is a formula is escaped', [{ '=a': 1 }], "'=a\n1\n", { formulas: 'escape' });
writes(
  'a plain number or a lone sign is no formula',
  [{ a: '-', b: '+', c: '-1.5e-3', d: '+.5', e: '-2,5' }],
  'a;b;c;d;e\n-;+;-1.5e-3;+.5;-2,5\n',
  { delimiter: ';' },
);
writes("formulas: 'keep' changes nothing", [{ '@a': '=1' }], '@a\n=1\n', { formulas: 'keep' });

refuses(
  'a field that the first row lacks is an error',
  [{ a: 1 }, { a: 2, b: 3 }],
  /row 2 has the field "b".*columns option/,
);
refuses('an array after an object is an error', [{ 0: 1 }, [2]], /row 2 must be an object, as row 1 is, got an array/);
refuses('an object after an array is an error', [[1], { a: 2 }], /row 2 must be an array, as row 1 is, got an object/);
refuses('a row of text is an error', ['a,b'], /row 1 must be an object or an array, got "a,b"/);
refuses('a row that is null is an error', [{ a: 1 }, null], /row 2 must be an object.* got null/);
refuses('a Map is no row', [new Map([['a', 1]])], /row 1 .* got a Map.*Object\.fromEntries/, { columns: ['a'] });
refuses('a Date is no row', [{ a: 1 }, new Date(0)], /row 2 .* got a Date$/);
refuses('a first row with no fields is an error', [{}], /row 1 has no fields.*columns option/);
refuses('an array that does not fit columns is an error', [[1]], /row 1 must have one cell for each.*has 1/, {
  columns: ['a', 'b'],
});
refuses('an invalid Date is an error', [{ at: new Date(NaN) }], /column "at" of row 1 is an invalid Date/);
refuses('a lone surrogate is an error', [['a', '\uD83D']], /column 2 of row 1 must be text with no lone surrogate/);
refuses('a lone surrogate in a name is an error', [{ '\uD83D': 1 }], /column 1 of the header must be text with no/);
for (const [kind, value] of Object.entries({
  'an object': {},
  'an array': [1],
  'a Map': new Map(),
  'a symbol': Symbol(),
  'a function': isNaN,
}))
  refuses(
    `${kind} in a cell is an error that names the column`,
    [{ a: 1, b: value }],
    /column "b" of row 1 must be text/,
  );

test('a bad option throws at the call', t => {
  const bad = {
    delimiter: ['', '"', ';\n', '\r', '\uD83D', 9],
    columns: ['a', [], [1], ['a', 'a']],
    formulas: ['drop', false],
    excel: ['yes'],
    header: [false],
  };
  for (const [option, values] of Object.entries(bad)) {
    for (const value of values) {
      const message = new RegExp(`^(writeCsv|toCsv): .*${option}`);
      t.throws(() => writeCsv([], new PassThrough(), { [option]: value }), { message });
      t.throws(() => toCsv([], { [option]: value }), { message });
    }
  }
});

test('a file in gzip has the byte-order mark inside, and reads back', async t => {
  const path = scratchFolder(t).file('out.csv.gz');
  await writeCsv([{ town: 'Århus' }], path, { excel: true });
  t.is(gunzipSync(fs.readFileSync(path)).toString(), '\uFEFFtown\r\nÅrhus\r\n');
  t.deepEqual(await Rx.toArray(csvRows(path)), [{ town: 'Århus' }]);
});

test('a failure leaves an old file as it was and no new one, and closes the source', async t => {
  const { folder, file } = scratchFolder(t);
  const error = new Error('lost');
  await t.throwsAsync(writeCsv(probe([{ a: 1 }], { error }), file('old.csv', 'old\n')), { is: error });
  await t.throwsAsync(writeCsv(probe([], { error }), file('new.csv'), { columns: ['a'] }), { is: error });
  const source = silent({ a: {} });
  await t.throwsAsync(writeCsv(source, file('new.csv')), { instanceOf: TypeError, message: /^writeCsv: column "a"/ });
  t.deepEqual([fs.readdirSync(folder), fs.readFileSync(file('old.csv'), 'utf8')], [['old.csv'], 'old\n']);
  t.deepEqual(leftOpen(source), []);
});

test('an abort, or an output that fails, ends the wait for the first row', async t => {
  const [controller, output, source] = [new AbortController(), new PassThrough(), silent()];
  const aborted = writeCsv(silent(), new PassThrough(), { signal: controller.signal });
  const failed = writeCsv(source, output);
  await new Promise(setImmediate);
  controller.abort(new Error('enough'));
  output.destroy(new Error('broken'));
  await Promise.all([t.throwsAsync(aborted, { message: 'enough' }), t.throwsAsync(failed, { message: 'broken' })]);
  t.deepEqual(leftOpen(source), []);
});

test('rows that are pushed just after the call are written', async t => {
  const [rows, output] = [Rx.manual<object>(), new PassThrough()];
  const writing = writeCsv(rows, output);
  rows.set({ a: 1 });
  rows.set({ a: 2 });
  rows.dispose();
  await writing;
  t.is(await textOf(output), 'a\n1\n2\n');
});

test('an endless source is read only as fast as the output takes its rows', async t => {
  let [read, writes] = [0, 0];
  const rows = Rx.transform(naturals, id => ({ id, read: ++read }));
  const output = new Writable({ write: (_bytes, _encoding, done) => done(++writes > 2 ? new Error('full') : null) });
  await t.throwsAsync(writeCsv(rows, output), { message: 'full' });
  t.true(read < 30_000, `${read} rows were read`);
});

test('toCsv makes the body of a response, and starts afresh for each run', async t => {
  const text = toCsv([{ a: 'é' }, { a: 2 }]);
  t.is(await new Response(toReadableStream(text)).text(), 'a\né\n2\n');
  t.deepEqual(await Rx.toArray(text), ['a\né\n', '2\n']);
});

test('toCsv gives the rows before an error, and no header if there were none', async t => {
  const error = new Error('lost');
  t.deepEqual(await outcomeOf(toCsv(probe([{ a: 1 }], { error }))), { values: ['a\n1\n'], error });
  t.deepEqual(await outcomeOf(toCsv(probe([], { error }), { columns: ['a'] })), { values: [], error });
});

test('toCsv reads no further than its reader, and closes its source', async t => {
  const source = silent({ a: 1 }, { a: 2 });
  t.is(await Rx.takeNextValue(toCsv(source)), 'a\n1\n');
  t.deepEqual([source.reads, leftOpen(source)], [1, []]);
});

test('a negative number with separated thousands is no formula', async t => {
  const printed = await Rx.toArray(toCsv([['-1.234,5', '-1,2+A1']], { delimiter: ';', formulas: 'escape' }));
  t.deepEqual(printed, [`"-1.234,5";"'-1,2+A1"\n`]);
});
