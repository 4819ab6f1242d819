import test from 'ava';
import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';
import { ReadLength } from '../../lib/node/read/read-length.js';
import { scratchFolder } from '../support/folder.js';

function open(t) {
  const reader = new ReadLength();
  t.teardown(() => reader.close());
  return reader;
}

/** The lengths of `count` reads that all come back full, in KiB. */
const fullReads = (reader, count) =>
  Array.from({ length: count }, () => {
    const length = reader.next();
    reader.record(length);
    return length / 1024;
  });

test('the reads of a lone reader grow while they come back full, and shrink when it has caught up', t => {
  const reader = open(t);
  t.deepEqual(fullReads(reader, 5), [64, 128, 256, 512, 512]);
  reader.record(100);
  t.deepEqual(fullReads(reader, 2), [32, 64]);
});

test('busy readers share an allowance, and those that have caught up or left take none of it', t => {
  const reader = open(t);
  const others = Array.from({ length: 99 }, () => open(t));
  t.is(fullReads(reader, 5).at(-1), 32);
  for (const other of others.splice(7)) other.record(0);
  t.is(fullReads(reader, 5).at(-1), 256);
  for (const other of others) {
    const length = other.next();
    other.close();
    other.record(length);
  }
  t.is(fullReads(reader, 5).at(-1), 512);
});

test('a file is read whole while its share changes, and gives its share back however it ends', async t => {
  const { file, folder } = scratchFolder(t);
  const all = Array.from({ length: 300_000 }, (_, index) => `line ${index}`);
  const path = file('big', all.join('\n'));
  let others = [];
  const watched = Rx.tap(lines(path), line => {
    if (line === 'line 100000') others = Array.from({ length: 99 }, () => open(t));
    if (line === 'line 220000') others.forEach(other => other.close());
  });
  t.true((await Rx.toArray(watched)).join() === all.join());
  for (let run = 0; run < 5; run++) {
    await Rx.takeNextValue(lines(path));
    for (const unreadable of [folder, file('missing')]) await t.throwsAsync(Rx.toArray(lines(unreadable)));
  }
  t.is(fullReads(open(t), 5).at(-1), 512);
});
