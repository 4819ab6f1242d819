import test from 'ava';
import { readCsvHead } from '../../lib/records/csv/head.js';
import { cellsIn, LENIENT, rowsIn, sortedOut } from '../support/csv.js';

const ONE_ROW = [{ a: '1', b: '2' }];
const NAMES_OPTIONS = { message: /columns option or skipLines/ };

test('the header decides among the comma, the semicolon, the tab and the bar', async t => {
  for (const sign of ',;\t|') {
    t.deepEqual(await rowsIn(`a${sign}b\n1${sign}2\n`), ONE_ROW);
    t.deepEqual(await rowsIn(`"a"${sign}"b"\n"1"${sign}"2"\n`), ONE_ROW);
  }
  t.deepEqual(await rowsIn('a;b\n1,5;x,y|z\n'), [{ a: '1,5', b: 'x,y|z' }]);
});

test('a first line such as sep=; decides, and counts as a line', async t => {
  for (const line of ['sep=;', 'SEP=;', '"sep=;"', 'sep=;;;', '\uFEFFsep=;'])
    t.deepEqual(await rowsIn(`${line}\r\na,x;b\r\n1,5;2\r\n`), [{ 'a,x': '1,5', b: '2' }], line);
  t.like(await t.throwsAsync(rowsIn('sep=^\na^b\n1\n')), { line: 3 });
  t.deepEqual(await rowsIn('sep=a,b\n1,2\n'), [{ 'sep=a': '1', b: '2' }]);
});

test('the delimiter option comes before both, and may be any text', async t => {
  t.deepEqual(await rowsIn('sep=;\na,b\n1,2\n', { delimiter: ',' }), ONE_ROW);
  t.deepEqual(await rowsIn('a::b\n::\n"1"::2\n', { delimiter: '::' }), ONE_ROW);
});

test('if several delimiters split the header, the first row decides', async t => {
  t.deepEqual(await rowsIn('name;price, net\n\n \ntea;3\njam;4,5\n'), [
    { name: 'tea', 'price, net': '3' },
    { name: 'jam', 'price, net': '4,5' },
  ]);
  t.deepEqual(await rowsIn('a;x,b\n1,2\n'), [{ 'a;x': '1', b: '2' }]);
  t.deepEqual(await rowsIn('a;x,b\n'), []);
});

test('a row of delimiters does not decide, and is empty only if they are the ones chosen', async t => {
  t.deepEqual(await cellsIn('a;b,c\n,\n;\n1,2\n'), [['a;b', 'c'], [';'], ['1', '2']]);
});

test('if the first row leaves a doubt, the error names the option', async t => {
  const message = /line 1 .* could have "," or ";" between its cells\. Set the delimiter option/;
  await t.throwsAsync(rowsIn('name;price, net\ntea;4,5\n', LENIENT), { message });
  await t.throwsAsync(rowsIn('name;price, net\ntea\n', LENIENT), { message });
  await t.throwsAsync(cellsIn('1,5;2\n'), { message });
});

test('a delimiter within a quoted cell does not split the header', async t => {
  t.deepEqual(await rowsIn('name\t"price, net"\ntea\t"4,5"\n'), [{ name: 'tea', 'price, net': '4,5' }]);
});

test('a quoted cell of many lines at the top does not change the delimiter', async t => {
  const long = 'one; two\n'.repeat(50);
  t.deepEqual(await cellsIn(`1,"${long}"\n2,x\n`), [
    ['1', long],
    ['2', 'x'],
  ]);
  const list = `list:\n${'one, two\n'.repeat(50)}`;
  t.deepEqual(await rowsIn(`a;b, c\n1;"${list}"\n`), [{ a: '1', 'b, c': list }]);
});

test('a quote that is open only with the wrong delimiter is not waited for', async t => {
  t.deepEqual(await rowsIn('a,"b;"\n1,2\n'), [{ a: '1', 'b;': '2' }]);
  t.deepEqual(await rowsIn('"a";"b,"\n1;2\n'), [{ a: '1', 'b,': '2' }]);
});

test('a header with a quote that never closes is an error, and not one column', async t => {
  for (const text of ['a,"b\n1,2\n', 'a;"b\n1;2\n', '"a,b\n1,2\n', `a,"b\n${'1,2\n'.repeat(50)}`])
    for (const options of [{}, { columns: ['a', 'b'] }, { header: false }])
      await t.throwsAsync(rowsIn(text, { ...options, ...LENIENT }), { message: /line 1 .* quote that never closes/ });
});

test('a header with text after a closing quote is an error', async t => {
  for (const text of ['"Sales" by town\na,b\n', 'a;"b"x\n1;2\n'])
    await t.throwsAsync(rowsIn(text, LENIENT), { message: /line 1 .* text after a closing quote.*skipLines/ });
});

test('the search for a header ends after 100,000 lines', async t => {
  const blank = '\n'.repeat(100_001);
  await t.throwsAsync(rowsIn(`${blank}a,b\n`), { message: /first 100000 lines show no header.*skipLines/ });
  await t.throwsAsync(rowsIn(`"a${blank}",b\n`), { message: /line 1 .* does not close by line 100000/ });
  t.deepEqual(await rowsIn(`${blank}a,b\n1,2\n`, { skipLines: 100_001 }), ONE_ROW);
});

test('skipLines passes over lines of the file, whatever they hold, and they are still counted', async t => {
  t.deepEqual(await rowsIn('"Report\n\nx;y;z\na,b\n1,2\n', { skipLines: 3 }), ONE_ROW);
  t.like(await t.throwsAsync(rowsIn('Report\na,b\n1\n', { skipLines: 1 })), { line: 3 });
  t.deepEqual(await rowsIn('a,b\n1,2\n', { skipLines: 5 }), []);
});

test('a title in place of the header is an error that names columns and skipLines, even with onInvalid', async t => {
  for (const sign of ',;\t|') {
    for (const title of ['Report', 'Report\n', 'Report,', 'Report\nMarch', 'Report,\nMarch,']) {
      const text = `${title}\na,b\n1,2\n`.replaceAll(',', sign);
      await t.throwsAsync(rowsIn(text, LENIENT), NAMES_OPTIONS, text);
      await t.throwsAsync(rowsIn(text, { ...LENIENT, delimiter: sign }), NAMES_OPTIONS, text);
    }
  }
});

test('a first row that does not fit the header points to those options too, and a later one does not', async t => {
  await t.throwsAsync(rowsIn('Sales, March\na,b,c\n'), NAMES_OPTIONS);
  await t.throwsAsync(rowsIn('Place,,Sales,\ntown,zip,net,gross\n'), NAMES_OPTIONS);
  await t.throwsAsync(rowsIn('a,b\n1,2\n3\n'), { message: /against 2$/ });
});

test('a file of one column is read, with delimiters in its quoted cells', async t => {
  t.deepEqual(await rowsIn('name\nAda\n"Hopper, Grace"\n"a;b"\n'), [
    { name: 'Ada' },
    { name: 'Hopper, Grace' },
    { name: 'a;b' },
  ]);
});

test('a cell that a delimiter splits in a file of one column is an error, until the delimiter is given', async t => {
  const message = /line 3 .* more cells than the header.* set the delimiter option/;
  for (const name of ['Hopper, Grace', 'Hopper; Grace']) {
    const text = `name\nAda\n${name}\n`;
    await t.throwsAsync(rowsIn(text, LENIENT), { message });
    await t.throwsAsync(rowsIn(text, { ...LENIENT, columns: ['name'] }), { message });
    t.deepEqual(await rowsIn(text, { delimiter: '\t' }), [{ name: 'Ada' }, { name }]);
  }
});

test('with its one column and its delimiter given, a row of more cells can be skipped', async t => {
  const { rows, errors } = await sortedOut('id\n1,2\n3\n', { columns: ['id'], delimiter: ',' });
  t.deepEqual(rows, [{ id: '3' }]);
  t.regex(errors[0].message, /line 2 .* more cells than the header/);
});

test('header: false gives arrays of any length', async t => {
  t.deepEqual(await cellsIn('a;b\n1\n2;3;;\n'), [['a', 'b'], ['1'], ['2', '3', '', '']]);
  t.deepEqual(await cellsIn('1,5;2\n3;4\n'), [
    ['1,5', '2'],
    ['3', '4'],
  ]);
});

test('with no header, a later row that shows another delimiter than the default is an error', async t => {
  t.deepEqual(await cellsIn('Report\na,b\n'), [['Report'], ['a', 'b']]);
  await t.throwsAsync(cellsIn('Report\na;b\n', LENIENT), { message: /line 2 .* split by ";".* delimiter option/ });
});

test('a list of names stands in for a header, and helps to decide the delimiter', async t => {
  t.deepEqual(await rowsIn('1|2\n', { header: ['a', 'b'] }), ONE_ROW);
  t.deepEqual(await rowsIn('1,5;2,5\n', { header: ['a', 'b'] }), [{ a: '1,5', b: '2,5' }]);
  t.deepEqual(await rowsIn('x,x\n1,2\n', { header: ['a', 'b'], skipLines: 1 }), ONE_ROW);
});

test('two columns of one name are an error, which says how to name them', async t => {
  const message = /two of its columns are named "a".* header option/;
  await t.throwsAsync(rowsIn('a,b,a\n1,2,3\n', LENIENT), { message });
  t.deepEqual(await rowsIn('a,A\n1,2\n'), [{ a: '1', A: '2' }]);
});

test("text in one column with no name, as an index is saved, comes under the name ''", async t => {
  t.deepEqual(await rowsIn(',a\n0,x\n'), [{ '': '0', a: 'x' }]);
  await t.throwsAsync(rowsIn(',,a\n0,1,x\n'), { message: /"1" in column 2, which has no name/ });
  await t.throwsAsync(rowsIn('a,b,\n1,2,3\n'), { message: /"3" in column 3, which has no name/ });
});

test('__proto__ and names that look like code are names like any other', async t => {
  const names = ['__proto__', 'constructor', 'then', '"};throw 1;//', '\\'];
  const text = `${names.map(name => `"${name.replaceAll('"', '""')}"`).join()}\n0,1,2,3,4\n`;
  for (const options of [{}, { columns: names }]) {
    const [row] = await rowsIn(text, options);
    t.is(Object.getPrototypeOf(row), Object.prototype);
    t.deepEqual(
      Object.entries(row),
      names.map((name, index) => [name, `${index}`]),
    );
  }
});

test("the head of a text gives its names, its delimiter and its header's line break", t => {
  const headOf = (text, options?) => readCsvHead(text, { hasHeader: true, ...options });
  t.deepEqual(headOf('sep=;\na;b\r\n1;"cut'), { names: ['a', 'b'], delimiter: ';', lineBreak: '\r\n' });
  t.deepEqual(headOf('a,b'), { names: ['a', 'b'], delimiter: ',', lineBreak: '\n' });
  t.deepEqual(headOf('1|2\r', { hasHeader: false }), { names: undefined, delimiter: '|', lineBreak: '\r' });
  t.is(headOf('\n\n'), undefined);
  t.throws(() => headOf('a,"b\n'), { message: /never closes/ });
});
