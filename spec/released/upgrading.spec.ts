// The steps in docs/upgrading.md give what 0.1.0 gave.
import { createWriteStream, readFileSync } from 'node:fs';
import test from 'ava';
import * as Rx from 'pullrx';
import { writeLines } from 'pullrx/node';
import { scratchFolder } from '../support/folder.js';

test('scan and reduce start from undefined when that is passed as initial', async t => {
  const add = (total = 10, value) => total + value;
  t.deepEqual(await Rx.toArray(Rx.scan([1, 2], add, undefined)), [11, 13]);
  t.is(await Rx.reduce([1, 2], add, undefined), 13);
  t.is(await Rx.reduce([], add, undefined), undefined);
});

test('an object with then and next is a promise, unless it is passed as the iterator of an iterable', async t => {
  const rows = ['row'].values();
  const source = { then: resolve => resolve('result'), next: async () => rows.next() };
  t.deepEqual(await Rx.toArray(source), ['result']);
  t.deepEqual(await Rx.toArray({ [Symbol.asyncIterator]: () => source }), ['row']);
});

test('a write stream gets plain UTF-8, whatever the name and the content of its file', async t => {
  const { file } = scratchFolder(t);
  await writeLines(['a'], createWriteStream(file('plain.gz')));
  t.is(readFileSync(file('plain.gz'), 'utf8'), 'a\n');

  const legacy = Buffer.from('café au lait\n', 'latin1');
  await writeLines(['é'], createWriteStream(file('legacy.txt', legacy), { flags: 'a' }));
  t.deepEqual(readFileSync(file('legacy.txt')), Buffer.concat([legacy, Buffer.from('é\n')]));
});
