import test from 'ava';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { cellsIn, rowsIn } from '../support/csv.js';

test("each row is an object of strings under the header's names, and no type is guessed", async t => {
  t.deepEqual(await rowsIn('zip,open,note\n007,true,null\n1e3, x ,\n'), [
    { zip: '007', open: 'true', note: 'null' },
    { zip: '1e3', open: ' x ', note: '' },
  ]);
});

test('any row may end in LF, CRLF or CR, and the last in nothing', async t => {
  t.deepEqual(
    await cellsIn('a,b\r\nc,d\ne,f\rg,"h"\r\ni,j'),
    ['ab', 'cd', 'ef', 'gh', 'ij'].map(row => [...row]),
  );
});

test('a quoted cell holds delimiters and doubled quotes', async t => {
  t.deepEqual(await cellsIn('"a,b","say ""hi""","""",""\n'), [['a,b', 'say "hi"', '"', '']]);
});

test('line breaks inside quotes are kept as they are, blank lines and rows of delimiters too', async t => {
  const cell = 'one\r\ntwo\rthree\n\n,,\n;\n';
  t.deepEqual(await rowsIn(`"${cell}",b\n"${cell}",2\n`), [{ [cell]: cell, b: '2' }]);
});

test('a quote opens a cell only at its start', async t => {
  t.deepEqual(await rowsIn('part,size\n3" pipe,5\' 2"\nnut, "M8"\n'), [
    { part: '3" pipe', size: '5\' 2"' },
    { part: 'nut', size: ' "M8"' },
  ]);
});

test('with quote: false, a quote is text anywhere', async t => {
  t.deepEqual(await rowsIn('"a\tb\n"x" y\t"\n', { quote: false }), [{ '"a': '"x" y', b: '"' }]);
});

test('blank lines, lines of spaces and rows of nothing but delimiters are skipped', async t => {
  for (const sign of ',;\t|') {
    const text = '\n  \n,,\na,b\n\n1,2\n,\n   \n,,,,\r\n3,4\n\n'.replaceAll(',', sign);
    t.deepEqual(await rowsIn(text), [
      { a: '1', b: '2' },
      { a: '3', b: '4' },
    ]);
  }
});

test('a row that has a quoted empty cell is not skipped, nor are spaces in a single column', async t => {
  t.deepEqual(await rowsIn('a,b\n"",\n'), [{ a: '', b: '' }]);
  t.deepEqual(await rowsIn('a\n""\n\n \n'), [{ a: '' }, { a: ' ' }]);
});

test('empty cells beyond the header, or under no name, are dropped', async t => {
  for (const text of ['a,b\n1,2,,\n', 'a,b,,\n1,2,,\n', 'a,b,\n1,2\n', ',a,,b\n,1,,2\n', 'a,b\n1,2,""\n'])
    t.deepEqual(await rowsIn(text), [{ a: '1', b: '2' }], text);
});

test('an empty input has no rows, and nor has a header alone', async t => {
  for (const text of ['', '\uFEFF', '\n\r\n', ' \n', ',,\n', 'sep=;\n', 'a,b', 'a,b\n'])
    for (const options of [{}, { columns: ['a'] }]) t.deepEqual(await rowsIn(text, options), [], text);
  t.deepEqual(await Rx.toArray(Node.csvRows([])), []);
});

test('a first line of millions of delimiters is an empty row like any other', async t => {
  t.deepEqual(await rowsIn(`${','.repeat(12e6)}\na,b\n1,2\n`), [{ a: '1', b: '2' }]);
});

test('both entries read bytes, a Blob, a Response, a Web stream and a promise', async t => {
  const text = 'town;total\nTromsø;4.5\n';
  const inputs = [
    () => new TextEncoder().encode(text),
    () => new Blob([text]),
    () => new Response(text),
    () => new Blob([text]).stream(),
    () => Promise.resolve(new Response(text)),
  ];
  for (const { csvRows } of [Node, Web])
    for (const input of inputs) t.deepEqual(await Rx.toArray(csvRows(input())), [{ town: 'Tromsø', total: '4.5' }]);
});

test('each run finds the header afresh', async t => {
  const texts = ['a,b\n1,2\n', 'c;d\n3;4\n'];
  const rows = Node.csvRows(Rx.From.defer(() => [texts.shift()]));
  t.deepEqual(await Rx.toArray(rows), [{ a: '1', b: '2' }]);
  t.deepEqual(await Rx.toArray(rows), [{ c: '3', d: '4' }]);
});

test('an option that is wrong is refused at the call, by its name', t => {
  const wrong = [
    [{ separator: '\n' }, /separator/],
    [{ bigInts: true }, /bigInts/],
    [{ delimiter: '' }, /delimiter must be one character or more/],
    [{ delimiter: '"' }, /delimiter .*no quote or line break/],
    [{ delimiter: 9 }, /delimiter/],
    [{ quote: "'" }, /quote/],
    [{ decimal: ';' }, /decimal/],
    [{ skipLines: -1 }, /skipLines/],
    [{ header: 'a,b' }, /header must be true, false or a list of names/],
    [{ header: ['a', 'a'] }, /header .*only once/],
    [{ header: false, columns: ['a'] }, /header .*for columns/],
    [{ columns: 'a' }, /columns must be a list of names/],
    [{ columns: [] }, /columns must be one name or more/],
    [{ columns: [0] }, /each name in columns/],
    [{ columns: { a: 'date' } }, /column "a" must be 'text', 'number'/],
    [{ parse: {} }, /parse/],
    [{ onInvalid: 'skip' }, /onInvalid/],
  ];
  for (const { csvRows } of [Node, Web])
    for (const [options, message] of wrong) t.throws(() => csvRows([], options), { message });
});
