import fs from 'node:fs';
import { PassThrough } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { csvRows, writeCsv } from 'pullrx/node';
import { openIn, scratchFolder } from '../support/folder.js';
import { silent } from '../support/probe.js';

const append = { append: true };
const ROWS = [{ b: 'y', a: 'x' }];
/** More than the 64 KiB that are read at each end of a file. */
const many = row => row.repeat(200_000 / row.length);

/** How a text is stored, and how to get it back. */
const FORMS = {
  plain: [text => Buffer.from(text), bytes => bytes.toString()],
  gzip: [text => gzipSync(text), bytes => gunzipSync(bytes).toString()],
  'UTF-16': [text => utf16(text), bytes => bytes.toString('utf16le', 2)],
  'big-endian UTF-16 in gzip': [
    text => gzipSync(utf16(text).swap16()),
    bytes => gunzipSync(bytes).swap16().toString('utf16le', 2),
  ],
};
const utf16 = text => Buffer.from(`\uFEFF${text}`, 'utf16le');

const adds = (title, before, added, rows: object[] = ROWS, options = {}) =>
  test(title, async t => {
    for (const [form, [store, restore]] of Object.entries(FORMS)) {
      const path = scratchFolder(t).file('out', store(before));
      await writeCsv(rows, path, { ...options, append: true });
      t.is(restore(fs.readFileSync(path)), before + added, form);
    }
  });

const refuses = (title, before, message, rows: object[] = ROWS, options = {}) =>
  test(title, async t => {
    for (const [store] of Object.values(FORMS)) {
      const path = scratchFolder(t).file('out', store(before));
      await t.throwsAsync(writeCsv(rows, path, { ...options, append: true }), { message });
      t.true(fs.readFileSync(path).equals(store(before)));
    }
  });

adds("rows follow the file's columns, delimiter and line ending", 'a;c;b\r\n1;2;3\r\n', 'x;;y\r\n');
adds("the file's own delimiter and line ending win over the options", '"a"\t"b"\n', 'x\ty\n', ROWS, {
  delimiter: ';',
  excel: true,
});
adds('the delimiter option serves for one that is not detected', 'a::b\n', 'x::y\n', ROWS, { delimiter: '::' });
adds('the delimiter option settles a doubt', 'a;b;c,d\n1;2;3,4\n', 'x;y;\n', ROWS, { delimiter: ';' });
adds('a missing final CRLF is added', 'a,b\r\n1,2', '\r\nx,y\r\n');
adds('a missing final CR is added', 'a,b\r1,2', '\rx,y\r');
adds('a lone header with no line break gets that of the options', 'a,b', '\r\nx,y\r\n', ROWS, { excel: true });
adds('an empty file gets a header', '', 'b,a\ny,x\n');
adds('a file of blank lines gets a header, but no byte-order mark', '\n\n', 'b,a\ny,x\n', ROWS, { excel: true });
adds('a sep= line gives the delimiter', 'sep=~\na~b\n', 'x~y\n', ROWS, { delimiter: ',' });
adds('a lone sep= line gets a header', 'sep=;\r\n', 'b;a\r\ny;x\r\n');
adds('columns with no name stay empty', 'a,,b,\n', 'x,,y,\n');
adds('a name that was escaped is still that of its field', "'=a,b\n", '1,2\n', [{ b: 2, '=a': 1 }]);
adds('columns picks fields, and the file orders them', 'a,c,b\n', 'x,,y\n', [{ a: 'x', b: 'y', c: 'z', d: 0 }], {
  columns: ['b', 'a'],
});
adds('arrays follow the delimiter and the line ending', '1|2\r\n', '3|4,5|6\r\n', [[3, '4,5', 6]]);
adds("arrays with columns are put in the file's order", 'a,c,b\n', '2,,1\n', [[1, 2]], { columns: ['b', 'a'] });
adds('an empty source adds nothing', 'a,b\n1,2', '', [], { columns: ['a'] });
adds('an empty source gives an empty file the header of columns', '', 'a\n', [], { columns: ['a'] });
adds('a long file is continued', `a;b\r\n${many('é;2\r\n')}1;2`, '\r\nx;y\r\n');
adds('a long file of cells with line breaks is continued', `a,b\n${many('"\n""\n","\n"\n')}`, 'x,y\n');
adds('a file that ends in a very long cell is continued', `a,b\n1,"${many('line\n')}"\n`, 'x,y\n');

refuses(
  'a field with no column is an error',
  'a,c\n',
  /row 1 has the field "b", for which .*out has no column.*"a","c"/,
);
refuses('one of columns with no column is an error', 'a,c\n', /columns has "b", for which/, [], {
  columns: ['a', 'b'],
});
refuses('two columns of one name are an error', 'a,b,a\n', /cannot append to .*two of its columns are named "a"/);
refuses('a doubt about the delimiter is an error', 'a,b;c\n1,2;3\n', /cannot append to .*line 1 .*delimiter option/);
refuses('a header with an open quote is an error', 'a,"b\n', /cannot append to .*quote/);
refuses('a file that ends inside quotes is an error', 'a,b\n1,"cut\n', /ends inside a quoted cell/);
refuses('a long file that ends inside quotes is an error', `a,b\n${many('1,"2"\n')}1,"cu`, /ends inside a quoted cell/);
refuses('a header that is too long to read is an error', `a,b,${many('c')}\n`, /within 64 KiB/);
refuses('a quoted name that is too long to read is an error', `"${many('c\n')}",a,b\n`, /within 64 KiB/);

for (const name of ['out.csv', 'out.csv.gz']) {
  test(`excel gives ${name} one byte-order mark and one header over several runs`, async t => {
    const path = scratchFolder(t).file(name);
    for (const rows of [[], [{ a: 1 }], [{ a: 2 }]]) await writeCsv(rows, path, { append: true, excel: true });
    const bytes = fs.readFileSync(path);
    t.is(String(name.endsWith('gz') ? gunzipSync(bytes) : bytes), '\uFEFFa\r\n1\r\n2\r\n');
  });

  test(`appends that start together on a missing ${name} give one header, and agree on the order`, async t => {
    const path = scratchFolder(t).file(name);
    const rows = [
      { a: 'x\n', b: 'y' },
      { b: 'y', a: 'x\n' },
    ];
    await Promise.all([0, 1, 0, 1].map(index => writeCsv(Array(20_000).fill(rows[index]), path, append)));
    const fitting = Rx.filter(csvRows(path), ({ a, b }) => a === 'x\n' && b === 'y');
    t.deepEqual([(await Rx.toArray(fitting)).length, (await Rx.toArray(csvRows(path))).length], [80_000, 80_000]);
  });
}

test('an append whose source is silent holds up no other, and follows the header that the other writes', async t => {
  const path = scratchFolder(t).file('out.csv');
  const late = Rx.manual<object>();
  const writing = writeCsv(late, path, append);
  await writeCsv([{ a: 1, b: 2 }], path, append);
  late.set(ROWS[0]);
  late.dispose();
  await writing;
  t.is(fs.readFileSync(path, 'utf8'), 'a,b\n1,2\nx,y\n');
});

test('an abort closes the file, and leaves it as it was', async t => {
  const { folder, file } = scratchFolder(t);
  const controller = new AbortController();
  const source = silent();
  const writing = writeCsv(source, file('out.csv', 'a,b'), { append: true, signal: controller.signal });
  while (!source.reads) await new Promise(setImmediate);
  controller.abort(new Error('enough'));
  await t.throwsAsync(writing, { message: 'enough' });
  t.deepEqual([fs.readFileSync(file('out.csv'), 'utf8'), openIn(folder)], ['a,b', 0]);
});

test('a file in a legacy encoding takes ASCII rows', async t => {
  const path = scratchFolder(t).file('out.csv', Buffer.from('a;b;Größe\n', 'latin1'));
  await writeCsv(ROWS, path, append);
  t.is(fs.readFileSync(path, 'latin1'), 'a;b;Größe\nx;y;\n');
});

test('appends to one Node or Web stream give one byte-order mark and one header', async t => {
  const [node, web] = [new PassThrough(), new TransformStream()];
  for (const [output, readable] of [
    [node, node],
    [web, web.readable],
  ]) {
    const chunks = Rx.toArray(readable);
    for (const rows of [[], [{ a: 1, b: 2 }], ROWS]) await writeCsv(rows, output, { append: true, excel: true });
    await writeCsv([], output);
    t.is(Buffer.concat(await chunks).toString(), '\uFEFFa,b\r\n1,2\r\nx,y\r\n');
  }
});
