import { open } from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import zlib, { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { jsonLines, lines, writeJsonLines } from 'pullrx/node';
import { settings } from '../properties/settings.js';
import { inPieces } from '../support/bodies.js';
import { scratchFolder } from '../support/folder.js';
import { collectGarbage } from '../support/memory.js';
import { outcomeOf } from '../support/probe.js';

test('a separator splits as a string does, in any encoding and however the chunks fall', async t => {
  const texts = fc.string({ unit: fc.constantFrom('a', '\0', '-', '\n', 'é', '\u2d00'), maxLength: 30 });
  const property = fc.asyncProperty(
    texts,
    fc.constantFrom('\0', '--', 'é-'),
    fc.integer({ min: 1, max: 9 }),
    async (text, separator, size) => {
      const expected = `x${text}`.split(separator);
      if (expected.at(-1) === '') expected.pop();
      for (const encoding of [undefined, 'utf8', 'utf16le']) {
        const whole = encoding ? Buffer.from(`x${text}`, encoding) : `x${text}`;
        t.deepEqual(await Rx.toArray(lines(inPieces(whole, size), { separator, encoding })), expected);
      }
    },
  );
  await fc.assert(property, settings(200));
  t.throws(() => lines([], { separator: '' }), { message: /separator must be/ });
  await t.throwsAsync(Rx.toArray(lines(Buffer.from('a'), { separator: 'é', encoding: 'latin1' })), {
    message: /ASCII/,
  });
});

test('gzip with every header field, several members and padding is read, however the chunks fall', async t => {
  const plain = gzipSync('one\ntw');
  const header = Buffer.from([...plain.subarray(0, 3), 30, ...plain.subarray(4, 10), 2, 0, 7, 7, 110, 0, 99, 0, 1, 1]);
  const bytes = Buffer.concat([header, plain.subarray(10), gzipSync(''), gzipSync('o\n'), Buffer.alloc(5)]);
  for (const size of [1, 3, 7, 1000]) t.deepEqual(await Rx.toArray(lines(inPieces(bytes, size))), ['one', 'two']);
});

test('every line comes before an error about what follows the data, the unfinished one too', async t => {
  const good = gzipSync('one\ntwo');
  const damaged = Buffer.from(good).fill(1, good.length - 8, good.length - 4);
  for (const [bytes, message] of [
    [Buffer.concat([good, Buffer.from('junk')]), /other data follows/],
    [damaged, /damaged/],
    [good.subarray(0, -3), /truncated/],
  ]) {
    const { values, error } = await outcomeOf(lines(bytes));
    t.deepEqual(values, ['one', 'two']);
    t.regex(error.message, message);
  }
});

test('a Blob is read, and what is not read is named', async t => {
  const blob = lines(new Blob(['a\nb']));
  t.deepEqual(
    [await Rx.toArray(blob), await Rx.toArray(blob)],
    [
      ['a', 'b'],
      ['a', 'b'],
    ],
  );
  const handle = await open('package.json');
  t.throws(() => lines(handle), { message: /createReadStream/ });
  await handle.close();
  for (const [hex, message] of [
    ['504b030414', /zip archive/],
    ['28b52ffd00', /zstd/],
    ['fffe000061000000', /UTF-32/],
  ])
    await t.throwsAsync(Rx.toArray(lines(Buffer.from(hex, 'hex'))), { message });
});

test('jsonLines takes record separators, and says when it was given one value over several lines', async t => {
  t.deepEqual(await Rx.toArray(jsonLines(['\x1e1\n\x1e\n\uFEFF2\n'])), [1, 2]);
  await t.throwsAsync(Rx.toArray(jsonLines([JSON.stringify([{}], null, 1)])), {
    message: /pretty-printed.*JSON\.parse/,
  });
  const sequence = '\x1e{\n"a": 1\n}\n';
  await t.throwsAsync(Rx.toArray(jsonLines([sequence])), { message: /separator: '\\x1e'/ });
  t.deepEqual(await Rx.toArray(jsonLines([sequence], { separator: '\x1e' })), [{ a: 1 }]);
});

test('bigInts changes large integers only, and they are written back as they were', async t => {
  const line =
    '{"a":[-9007199254740993,9007199254740991,0.12345678901234567],"text":"9007199254740993","__proto__":{"b":18446744073709551616}}';
  const [value, repeated] = await Rx.toArray(jsonLines([`${line}\n{"a":1,"a":9007199254740993}`], { bigInts: true }));
  t.deepEqual(
    [value.a, value.b, repeated],
    [[-9007199254740993n, 9007199254740991, 0.12345678901234566], undefined, { a: 9007199254740993n }],
  );
  const path = scratchFolder(t).file('out');
  await writeJsonLines([1, value, 5n], path);
  t.deepEqual(await Rx.toArray(lines(path)), ['1', line.replace('234567]', '234566]'), '5']);
});

test('a line that is kept holds little of the text around it', async t => {
  const block = `keep this line, which is short\n${`${'x'.repeat(99)}\n`.repeat(600)}`;
  const used = () => (collectGarbage(), process.memoryUsage().heapUsed);
  for (const fresh of [index => Buffer.from(block + index), index => `${block}${index}\n`.toLowerCase()]) {
    const before = used();
    const kept = await Rx.toArray(
      Rx.filter(lines(Rx.transform(Rx.From.count({ amount: 500 }), fresh)), line => line.includes('keep')),
    );
    t.true(used() - before < (kept.length * block.length) / 4);
  }
});

test('gzip is read and checked on a Node that has no zlib.crc32', async t => {
  const { crc32 } = zlib;
  t.teardown(() => {
    Object.assign(zlib, { crc32 });
    syncBuiltinESMExports();
  });
  delete zlib.crc32;
  syncBuiltinESMExports();
  const expected = Array.from({ length: 30_000 }, (_, index) => `é ${index}`);
  const packed = gzipSync(expected.join('\n'));
  t.deepEqual(await Rx.toArray(lines(packed)), expected);
  packed[packed.length - 8] ^= 1;
  await t.throwsAsync(Rx.toArray(lines(packed)), { message: /damaged/ });
});
