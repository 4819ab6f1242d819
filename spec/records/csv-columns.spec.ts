import test from 'ava';
import { LENIENT, rowsIn, sortedOut } from '../support/csv.js';

test('rows have only the columns that are asked for, in that order', async t => {
  const rows = await rowsIn('a,b,c,x,x,\n1,2,3,4,5,6\n', { columns: ['c', 'a'] });
  t.is(JSON.stringify(rows), '[{"c":"3","a":"1"}]');
});

test('a column is read as text, as a number, as a number that may be missing, or by a function', async t => {
  const columns = { a: 'text', b: 'number', c: 'number?', d: (...given) => given };
  t.deepEqual(await rowsIn('a,b,c,d\n01,02,03,04\n,5, ,\n', { columns }), [
    { a: '01', b: 2, c: 3, d: ['04'] },
    { a: '', b: 5, c: undefined, d: [''] },
  ]);
});

test('names match whatever their case, outer spaces or Unicode form, and rows have your spelling', async t => {
  const columns = ['Café', 'straße', 'id', 'net total'];
  t.deepEqual(await rowsIn('cafe\u0301 ; STRASSE;ＩＤ;Net\u00a0Total\n1;2;3;4\n', { columns }), [
    { Café: '1', straße: '2', id: '3', 'net total': '4' },
  ]);
});

test('two columns that match one name are an error, unless both spellings are asked for', async t => {
  const text = 'n,N\n1,2\n';
  await t.throwsAsync(rowsIn(text, { columns: ['n'], ...LENIENT }), { message: /two of its columns are named "n"/ });
  t.deepEqual(await rowsIn(text, { columns: ['N', 'n'] }), [{ N: '2', n: '1' }]);
});

test('titles above the header do no harm, and do not decide the delimiter', async t => {
  const titles = ['Report', 'Sales, March\n', '"Two\nlines";;\n;;', '"Best" towns', 'when;2024\n# by: a|b'];
  for (const title of titles) {
    const rows = await rowsIn(`${title}\nwhen;level\n1;2,5\n`, { columns: ['when', 'level'] });
    t.deepEqual(rows, [{ when: '1', level: '2,5' }], title);
  }
});

test('a padded title that is also the name of the one column is not taken for the header in silence', async t => {
  await t.throwsAsync(rowsIn('Sales,\ntown,sales\nOslo,4\n', { columns: ['sales'] }), { message: /skipLines/ });
});

test('the header may be the 20th record, not counting blank lines, but not the 21st', async t => {
  const under = (titles, options?) => rowsIn(`${'x\n\n'.repeat(titles)}a,b\n1,2\n`, { columns: ['b'], ...options });
  t.deepEqual(await under(19), [{ b: '2' }]);
  await t.throwsAsync(under(20), { message: /no column "b" in its first 20 records/ });
  t.deepEqual(await under(20, { skipLines: 2 }), [{ b: '2' }]);
});

test('if no record has all the columns, the error lists the names in the nearest', async t => {
  const read = columns => rowsIn('Tides\nwhen;level\n1;2\n', { columns, ...LENIENT });
  await t.throwsAsync(read(['when', 'depth']), { message: /no column "depth".*Line 2 has "when","level"$/ });
  await t.throwsAsync(read(['x', 'y']), { message: /no columns "x","y".*"when","level"$/ });
});

test('that list is cut short if it is long', async t => {
  const names = Array.from({ length: 60 }, (_, index) => `${index}`.padEnd(1000, 'x'));
  const { message } = await t.throwsAsync(rowsIn(names.join(), { columns: ['depth'] }));
  t.regex(message, /x…" and 10 more$/);
  t.true(message.length < 4000);
});

test('if bad quoting hides the header, the error says so', async t => {
  const options = { columns: ['a', 'b'] };
  await t.throwsAsync(rowsIn('"a" ,"b"\n1,2\n', options), { message: /line 1 .* text after a closing quote/ });
  await t.throwsAsync(rowsIn('Report\n"March\na,b\n', options), { message: /line 2 .* quote that never closes/ });
});

test('columns pick from a list of names that stands in for the header', async t => {
  const header = ['a', 'b'];
  t.deepEqual(await rowsIn('1,2\n', { header, columns: { B: 'number' } }), [{ B: 2 }]);
  await t.throwsAsync(rowsIn('1,2\n', { header, columns: ['c'] }), {
    message: /no column "c".*header option.*"a","b"/,
  });
});

test("what a column's function throws makes a bad row, and is its cause", async t => {
  const { rows, errors } = await sortedOut('id\nx\n2\n', { columns: { id: BigInt } });
  t.deepEqual(rows, [{ id: 2n }]);
  t.regex(errors[0].message, /line 2 .* "x" in the column "id", whose function failed: Cannot convert/);
  t.true(errors[0].cause instanceof SyntaxError);
});

const numberIn = async (cell, decimal?, type = 'number') =>
  (await rowsIn(`n,other\n"${cell}",x\n`, { columns: { n: type }, decimal }))[0].n;

test('a number may have a sign, a fraction, an exponent and outer spaces', async t => {
  const cells = { '007': 7, '-1.5': -1.5, '+2': 2, '.5': 0.5, '5.': 5, '1E-3': 0.001, ' 4\u00a0': 4, '\u22123': -3 };
  for (const [cell, number] of Object.entries(cells))
    for (const decimal of [undefined, '.']) t.is(await numberIn(cell, decimal), number, cell);
});

test('nothing else is a number, though JavaScript may take it for one', async t => {
  for (const cell of ['0x10', '0b1', 'Infinity', 'NaN', 'n/a', '-', '.', '1e', '12px', '5%', '$5', '(5)', '5-', '1_0'])
    for (const type of ['number', 'number?'])
      await t.throwsAsync(numberIn(cell, undefined, type), { message: /column "n", which is not a number$/ }, cell);
});

test("an empty cell is no zero, and its error names 'number?'", async t => {
  for (const cell of ['', '  ']) await t.throwsAsync(numberIn(cell), { message: /use 'number\?'/ });
});

test('without decimal, a cell with a comma is bad, and its error names the option', async t => {
  for (const cell of ['1,5', '1,234', '1,234.5', '1.234,5', '1,5E+03', '1,5 €', '1 234'])
    await t.throwsAsync(numberIn(cell), { message: /Set the decimal option/ }, cell);
});

const swapped = cell => cell.replace(/[.,]/g, sign => (sign === '.' ? ',' : '.'));

test('with decimal, the other sign or a space may separate thousands', async t => {
  const cells = { '1,5': 1.5, '1,500': 1.5, '1.500': 1500, '-1.234.567,5': -1234567.5, '1,5e3': 1500, ',5': 0.5 };
  for (const space of ' \u00a0\u2009\u202f') cells[`12${space}345,5`] = 12345.5;
  for (const [cell, number] of Object.entries(cells)) {
    t.is(await numberIn(cell, ','), number, cell);
    t.is(await numberIn(swapped(cell), '.'), number, cell);
  }
});

test('thousands come only in groups of three, so that 1.5 is never 15', async t => {
  for (const cell of ['1.5', '1.50', '1.5000', '0.500', '.500', '1234.567', '1.234 567', '1,234.5', '1,2,3', '1 5']) {
    await t.throwsAsync(numberIn(cell, ','), { message: /decimal: ','.*groups of three/ }, cell);
    await t.throwsAsync(numberIn(swapped(cell), '.'), { message: /decimal: '\.'.*groups of three/ }, cell);
  }
});

test('an integer that would be rounded is bad, and so is a number that would be infinite', async t => {
  for (const cell of ['9007199254740993', '-12345678901234567891', '1e999', '9'.repeat(400)])
    await t.throwsAsync(numberIn(cell), { message: /too large for a number.*BigInt/ }, cell);
  t.is(await numberIn('+9007199254740992'), 2 ** 53);
  t.is(await numberIn(`${2 ** 64}`), 2 ** 64);
});

test('a decimal comma does not split a file of one column', async t => {
  t.deepEqual(await rowsIn('sum\n1,5\n', { columns: { sum: 'number' }, decimal: ',' }), [{ sum: 1.5 }]);
});
