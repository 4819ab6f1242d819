// The file system keeps its own time, so the specs that follow a file wait for what they expect.
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { csvRows } from 'pullrx/node';
import { scratchFolder } from '../support/folder.js';
import { logFolder } from '../support/log-folder.js';

const placedRows = (path, options?) => Rx.toArray(csvRows(path, { positions: true, ...options }));
const rowsAfter = (path, after, options?) => Rx.toArray(csvRows(path, { after, ...options }));
const lastPosition = async (path, options?) => (await placedRows(path, options)).at(-1).position;
const valuesOf = placed => placed.map(({ value }) => value);

/** Starts following, and gives a function that resolves to the next so many rows. */
function follow(t, path, options?) {
  const reader = Rx.toGenerator(csvRows(path, { follow: true, ...options }));
  t.teardown(() => reader.return());
  return limit => Rx.toArray(Rx.borrow(reader), { limit, maximumWait: 20_000 });
}

test("after any row's position, the header is read again and the rest follows", async t => {
  const text = '\uFEFFTides\r\nid;note, short\r\n1;"x\r\n2;y"\r\n\r\n3;"\r\n"\r\n4;é';
  const options = { columns: { id: 'number', 'note, short': 'text' } };
  const rows = Object.entries({ 1: 'x\r\n2;y', 3: '\r\n', 4: 'é' }).map(([id, note]) => ({
    id: Number(id),
    'note, short': note,
  }));
  for (const content of [text, gzipSync(text), Buffer.from(text, 'utf16le')]) {
    const path = scratchFolder(t).file('rows.csv', content);
    const placed = await placedRows(path, options);
    t.deepEqual(valuesOf(placed), rows);
    for (const [index, { position }] of placed.entries())
      t.deepEqual(await rowsAfter(path, position, options), rows.slice(index + 1));
  }
});

test('a header far from the start, and rows of many chunks, have positions too', async t => {
  const long = 'line\n'.repeat(40_000);
  const path = scratchFolder(t).file('rows.csv', `${'x'.repeat(200_000)}\na,b\n1,"${long}"\n2,"${long}"\n3,z\n`);
  const options = { skipLines: 1 };
  const [first, second] = await placedRows(path, options);
  t.deepEqual(await placedRows(path, { ...options, after: second.position }).then(valuesOf), [{ a: '3', b: 'z' }]);
  t.is((await rowsAfter(path, first.position, options))[0].b, long);
});

test("a resumed run has the file's own line numbers, and does not report earlier bad rows again", async t => {
  const path = scratchFolder(t).file('rows.csv', 'a,b\nbad\n1,"x\ny"');
  const lines = [];
  const options = { onInvalid: ({ line }) => lines.push(line) };
  const unfinished = await lastPosition(path, options);
  fs.appendFileSync(path, '\r\n2,z\r\nbad\r\n');
  const [{ position }] = await placedRows(path, { ...options, after: unfinished });
  await rowsAfter(path, position, options);
  t.deepEqual(lines, [2, 6, 6]);
});

test('an unfinished last row comes again, whole, only if it has grown', async t => {
  for (const [last, added, expected] of [
    ['2,x', '', []],
    ['2,x', '\n3,y\n', ['y']],
    ['2,x', 'yz\n3,y\n', ['xyz', 'y']],
    ['2,"x\ny"', '\n3,y\n', ['y']],
    ['2,"x\ny"', '"z\n"\n', ['x\ny"z\n']],
  ]) {
    const path = scratchFolder(t).file('rows.csv', `a,b\n1,w\n${last}`);
    const position = await lastPosition(path);
    fs.appendFileSync(path, added);
    t.deepEqual(
      (await rowsAfter(path, position)).map(({ b }) => b),
      expected,
    );
  }
});

test('each rotated file has its own header and delimiter', async t => {
  const { path, write, rename, compress } = logFolder(t);
  const [{ position }] = await placedRows(write('app.log', 'a,b\n1,x\n2,"y\nz"\n'));
  rename('app.log.3');
  compress('app.log.3');
  write('app.log.2', 'a,b\n');
  write('app.log.1', 'Report\nB;A\nv;3\n');
  write('app.log', 'c\ta\tb\n-\t4\tw\n');
  const options = { columns: { a: 'number', b: 'text' } };
  const placed = await placedRows(path, { ...options, after: position });
  const rows = [
    { a: 2, b: 'y\nz' },
    { a: 3, b: 'v' },
    { a: 4, b: 'w' },
  ];
  t.deepEqual(valuesOf(placed), rows);
  t.deepEqual(await rowsAfter(path, placed[1].position, options), rows.slice(2));
});

test('a bad row in a rotated file is blamed on that file', async t => {
  const { path, write, rename } = logFolder(t);
  const [{ position }] = await placedRows(write('app.log', 'a,b\n1,x\nbad\n'), { onInvalid() {} });
  rename('app.log.1');
  write('app.log', 'a,b\n');
  await t.throwsAsync(rowsAfter(path, position), { message: /line 3 of .*app\.log\.1 has fewer cells/ });
});

test('a resumed run fails as a first one does if the header lacks a column', async t => {
  const path = scratchFolder(t).file('rows.csv', `a,b\n${'1,2\n'.repeat(30)}`);
  await t.throwsAsync(rowsAfter(path, await lastPosition(path), { columns: ['c'] }), { message: /no column "c"/ });
});

test('a resumed run reports a missing column in a file of under 20 records too', async t => {
  const path = scratchFolder(t).file('rows.csv', 'a,b\n1,2\n');
  await t.throwsAsync(rowsAfter(path, await lastPosition(path), { columns: ['c'] }), { message: /no column "c"/ });
});

test('rows that cannot be found after a position are a gap', async t => {
  const { path, write } = logFolder(t);
  const position = await lastPosition(write('app.log', 'a,b\n1,2\n'));
  write('app.log', 'c,d\n3,4\n');
  await t.throwsAsync(rowsAfter(path, position), { code: 'LINES_MISSING' });
  t.deepEqual(await rowsAfter(path, position, { onGap() {} }), [{ c: '3', d: '4' }]);
});

for (const positions of [false, true]) {
  const followValues = (t, path) => {
    const next = follow(t, path, { positions });
    return limit => (positions ? next(limit).then(valuesOf) : next(limit));
  };

  test(`a follower waits for the rest of a row, also within quotes, with positions: ${positions}`, async t => {
    const path = scratchFolder(t).file('rows.csv', 'a,b\n1,x\n2,"y\r');
    const next = followValues(t, path);
    t.deepEqual(await next(1), [{ a: '1', b: 'x' }]);
    fs.appendFileSync(path, '\nz"\n3,v');
    t.deepEqual(await next(1), [{ a: '2', b: 'y\r\nz' }]);
    fs.appendFileSync(path, 'w\n');
    t.deepEqual(await next(1), [{ a: '3', b: 'vw' }]);
  });

  test(`a follower reads a new header after a rotation and a truncation, with positions: ${positions}`, async t => {
    const { file } = scratchFolder(t);
    const next = followValues(t, file('app.log', 'a,b\n1,2\n'));
    await next(1);
    fs.appendFileSync(file('app.log'), '3,4\n');
    fs.renameSync(file('app.log'), file('app.log.1'));
    file('app.log', 'first;second\n5;6\n');
    t.deepEqual(await next(2), [
      { a: '3', b: '4' },
      { first: '5', second: '6' },
    ]);
    fs.copyFileSync(file('app.log'), file('app.log.1'));
    file('app.log', 'e|f\n7|8\n');
    t.deepEqual(await next(1), [{ e: '7', f: '8' }]);
  });
}

test('a follower goes on after a position', async t => {
  const path = scratchFolder(t).file('rows.csv', 'a;b\n1;"x\ny"\n');
  const reading = follow(t, path, { after: await lastPosition(path) })(1);
  fs.appendFileSync(path, '2;z\n');
  t.deepEqual(await reading, [{ a: '2', b: 'z' }]);
});

test("from: 'end' is refused, and so are positions in what is no file", t => {
  t.throws(() => csvRows('rows.csv', { follow: true, from: 'end' }), { message: /from must be 'start'/ });
  t.throws(() => csvRows(['a\n'], { positions: true }), { message: /input must be a path/ });
});
