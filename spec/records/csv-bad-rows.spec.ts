import test from 'ava';
import { csvRows } from 'pullrx/node';
import { LENIENT, rowsIn, sortedOut } from '../support/csv.js';
import { scratchFolder } from '../support/folder.js';
import { outcomeOf } from '../support/probe.js';

const columns = { a: 'number', b: 'text' };
const BEFORE = { a: 1, b: 'x\ny' };

/** A text whose line 5 is `row`, after a row of two lines and a blank one. */
const around = row => `a,b\r\n1,"x\ny"\n\n${row}\r\n3,z\n`;

const BAD_ROWS = {
  'too few cells': ['2', /fewer cells than the header: 1, against 2/],
  'too many cells': ['2,x,y', /more cells than the header: 3, against 2/],
  'text after a closing quote': ['2,"x"y', /text after a closing quote.*quote: false/],
  'a cell that fails columns': ['two,x', /"two" in the column "a"/],
  'several lines and too many cells': ['2,"x\r\ny",z', /more cells/],
};

for (const [fault, [text, message]] of Object.entries(BAD_ROWS)) {
  test(`a row with ${fault} ends the stream after the good ones, with its line and text`, async t => {
    const path = scratchFolder(t).file('rows.csv', around(text));
    const { values, error } = await outcomeOf(csvRows(path, { columns }));
    t.deepEqual(values, [BEFORE]);
    t.like(error, { name: 'SyntaxError', line: 5, text });
    t.true(error.message.startsWith(`csvRows: line 5 of ${path} `));
    t.regex(error.message, message);
  });

  test(`onInvalid skips a row with ${fault}`, async t => {
    const { rows, errors } = await sortedOut(around(text), { columns });
    t.deepEqual(rows, [BEFORE, { a: 3, b: 'z' }]);
    t.is(errors.length, 1);
    t.like(errors[0], { line: 5, text });
  });
}

test('a row is too short even if the cell that it lacks is not asked for', async t => {
  await t.throwsAsync(rowsIn('a,b\n1\n', { columns: ['a'] }), { message: /fewer cells/ });
});

test('onInvalid is awaited in its turn, and what it throws ends the stream', async t => {
  const events = [];
  const enough = new Error('enough');
  async function onInvalid({ line }) {
    await Promise.resolve();
    if (line > 3) throw enough;
    events.push(line);
  }
  async function read() {
    for await (const row of csvRows(['a,b\nx,1\nbad\ny,2\nbad\nz,3\n'], { onInvalid })) events.push(row.a);
  }
  await t.throwsAsync(read, { is: enough });
  t.deepEqual(events, ['x', 3, 'y']);
});

test('a quote that never closes is an error even with onInvalid', async t => {
  const { values, error } = await outcomeOf(csvRows([around('2,"x')], { columns, ...LENIENT }));
  t.deepEqual(values, [BEFORE]);
  t.like(error, { line: 5, text: '2,"x\r\n3,z' });
  t.regex(error.message, /never closes.*quote: false/);
});

test('so is broken quoting in a row of several lines, since it may have swallowed good rows', async t => {
  const text = '2,"x\n3,good\n4,"y"';
  const { values, error } = await outcomeOf(csvRows([around(text)], { columns, ...LENIENT }));
  t.deepEqual(values, [BEFORE]);
  t.like(error, { line: 5, text });
  t.regex(error.message, /goes on to line 7 .* swallowed other rows/);
});

test('maximumLineLength bounds a whole record, a header too', async t => {
  const record = '1,"23\n456\n78"';
  const read = (text, maximumLineLength) => rowsIn(text, { maximumLineLength, ...LENIENT });
  for (const [text, line] of [
    [`a,b\n${record}\n`, 2],
    [`${record}\na,b\n`, 1],
  ]) {
    t.is((await read(text, record.length)).length, 1);
    const error = await t.throwsAsync(read(text, record.length - 1), { message: /maximumLineLength/ });
    t.like(error, { name: 'RangeError', line });
  }
});

test('an open quote in an endless input is an error at that limit', async t => {
  function* endless() {
    yield 'a,b\n1,"';
    for (;;) yield 'more\n';
  }
  const { error } = await outcomeOf(csvRows(endless(), { maximumLineLength: 1000 }));
  t.regex(error.message, /line 2 .*maximumLineLength.* a quote that never closes/);
});

test('a CRLF that is cut in two stays whole within a quoted name', async t => {
  t.deepEqual(await outcomeOf(csvRows(['"a\r', '\nb"\n1\n'])), { values: [{ 'a\r\nb': '1' }] });
});

test('the LF of a CRLF counts toward that limit when it comes in a chunk of its own', async t => {
  const errorOf = async chunks => (await outcomeOf(csvRows(chunks, { maximumLineLength: 5 }))).error.message;
  t.is(await errorOf(['a,b\n1,"x\r', '\n']), await errorOf(['a,b\n1,"x\r\n']));
});

test('a row that is too long is bad even if its extra text is under no name', async t => {
  const { values, error } = await outcomeOf(csvRows(['a,b,\n1,x,\n2,y, z,\n'], { columns }));
  t.deepEqual(values, [{ a: 1, b: 'x' }]);
  t.like(error, { line: 3, text: '2,y, z,' });
});
