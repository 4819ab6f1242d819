import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import { jsonLines, lines, serverEvents } from 'pullrx/web';
import { expectRefusal } from '../laws/stops.js';
import { bytesOf, inPieces, openBody } from '../support/bodies.js';
import { settle } from '../support/clock.js';
import { LEGACY_SAMPLES } from '../support/legacy-samples.js';
import { outcomeOf } from '../support/probe.js';

const plain = (...bytes) => Uint8Array.from(bytes);

test('the two entries give the same values and the same errors', async t => {
  const cases = [
    ['lines', bytesOf('a--é--😀-'), { separator: '--' }],
    ['lines', new Uint8Array(Buffer.from('\uFEFFa\u2d00--b', 'utf16le').swap16()), { separator: '--' }],
    ['lines', plain(0x83, 0x7c, 0x7c, 0x61), { separator: '|', encoding: 'shift_jis' }],
    ['lines', plain(0x80, 10, 0x93), { encoding: 'windows-1252' }],
    ['lines', plain(0x61, 10, 0xff, 10), {}],
    ['lines', plain(0x61, 10, 0xff, 10), { undecodable: 'replace' }],
    ['lines', plain(0x61, 0, 10, 0), {}],
    ['lines', bytesOf('ab\nabcd\n'), { maximumLineLength: 3 }],
    ['jsonLines', bytesOf('1\n\n[9007199254740993]\n{'), { bigInts: true }],
    ['jsonLines', plain(0x31, 10, 0xff, 10, 0x78, 10, 0x32), { onInvalid() {} }],
  ];
  for (const [name, bytes, options] of cases) {
    for (const size of [1, 2, 100]) {
      const [web, node] = [{ lines, jsonLines }, Node].map(entry => entry[name](inPieces(bytes, size), options));
      const expected = await outcomeOf(node);
      t.true(expected.values.length > 0 || expected.error !== undefined);
      t.deepEqual(await outcomeOf(web), expected);
    }
  }
});

test('any view of bytes is read, even if the source fills the same buffer again', async t => {
  function* reusing(whole) {
    const buffer = new Uint8Array(3);
    for (const piece of inPieces(whole, 3)) {
      buffer.set(piece);
      yield new DataView(buffer.buffer, 0, piece.length);
    }
  }
  const bytes = bytesOf('\uFEFFfirst é\nsecond');
  for (const whole of [bytes, gzipSync(bytes)])
    t.deepEqual(await Rx.toArray(lines(reusing(whole))), ['first é', 'second']);
  t.deepEqual(await Rx.toArray(lines(bytesOf('a\nb').buffer)), ['a', 'b']);
});

test('a string, a URL, a function and the options for files are refused', t => {
  for (const read of [lines, jsonLines, serverEvents]) {
    for (const input of ['http://localhost', new URL('http://localhost')])
      t.throws(() => read(input), { message: /fetch\(url\).*\[text\]/ });
    t.throws(() => read(() => new Response()), { message: /From\.defer/ });
    expectRefusal(t, read.name, () => read(42));
    t.throws(() => read([], { follow: true }), { message: /unknown option "follow"/ });
  }
});

test("an encoding that Node's own decoder would misread is an error, or is read rightly", async t => {
  for (const [encoding, bytes, text] of [
    ['euc-kr', plain(0x81, 0x41), '갂'],
    ['big5', plain(0x87, 0x41), '䰲'],
  ]) {
    const { values, error } = await outcomeOf(lines(bytes, { encoding }));
    if (error) t.regex(error.message, /misreads .* pullrx\/node/);
    else t.deepEqual(values, [text]);
  }
});

test("every encoding but Big5 is read rightly where Node's own decoder is wrong", async t => {
  for (const [encoding, [bytes, text]] of Object.entries(LEGACY_SAMPLES).filter(([name]) => name !== 'big5'))
    t.deepEqual(await Rx.toArray(lines(plain(...Buffer.from(bytes, 'latin1')), { encoding })), [text], encoding);
});

test('gzip that is cut short or damaged is an error, after its whole lines', async t => {
  const packed = gzipSync('one\ntwo\n');
  for (const bytes of [packed.subarray(0, -3), Buffer.from(packed).fill(1, packed.length - 8)]) {
    const { values, error } = await outcomeOf(lines(inPieces(bytes, 1)));
    t.deepEqual(values, ['one', 'two']);
    t.regex(error.message, /^lines: cannot read the input: its gzip data is truncated or damaged/);
  }
});

test('gzip gives each line as it comes, and a stop cancels it', async t => {
  const body = openBody();
  body.send(gzipSync('one\n').subarray(0, -8));
  t.is(await Rx.takeNextValue(lines(body.stream)), 'one');
  await settle();
  t.true(body.cancelled);
});

test('gzip is not read far ahead of a slow reader', async t => {
  const pieces = inPieces(gzipSync(randomBytes(2_000_000).toString('hex').replace(/.{99}/g, '$&\n')), 10_000);
  let taken = 0;
  const reader = lines(Rx.tap(pieces, () => taken++))[Symbol.asyncIterator]();
  for (let line = 0; line < 500; line++) {
    await reader.next();
    await settle();
  }
  t.true(taken < 20, `${taken} of ${pieces.length}`);
  await reader.return();
});

test('a second member of gzip is read or is an error, with or without zeros before it', async t => {
  for (const zeros of [0, 3]) {
    const bytes = Buffer.concat([gzipSync('one\n'), Buffer.alloc(zeros), gzipSync('two\n')]);
    const { values, error } = await outcomeOf(lines(bytes));
    if (error) t.regex(error.message, /gzip data/);
    else t.deepEqual(values, ['one', 'two']);
  }
});

test('a long text that changes between ASCII and other letters is read whole, up to a bad byte', async t => {
  const expected = Array.from(
    { length: 3000 },
    (_, index) => `${index % 1000 < 500 ? '\uFEFFé😀' : 'plain'} line ${index}`,
  );
  expected.unshift('first');
  const bytes = Buffer.concat([bytesOf(`${expected.join('\n')}\n${'é\n'.repeat(5000)}`), plain(0xc3, 10)]);
  for (const read of [lines, Node.lines]) {
    const { values, error } = await outcomeOf(read(bytes));
    t.deepEqual(values, [...expected, ...Array(5000).fill('é')]);
    t.regex(error.message, /line 8002 of the input is not valid utf-8/);
  }
});
