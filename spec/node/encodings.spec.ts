import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import * as Rx from 'pullrx';
import { jsonLines, lines } from 'pullrx/node';
import { settings } from '../properties/settings.js';
import { LEGACY_SAMPLES } from '../support/legacy-samples.js';
import { outcomeOf } from '../support/probe.js';

const read = (input, options?) => Rx.toArray(lines(input, options));
const bytesOf = text => Buffer.from(text, 'latin1');
const replace = { undecodable: 'replace' };

test('the error for bytes that do not decode names both options that would help', async t => {
  for (const reader of [lines, jsonLines]) {
    for (const options of [{}, { undecodable: 'error' }]) {
      await t.throwsAsync(Rx.toArray(reader(bytesOf('1\n"\xe9"\n'), options)), {
        instanceOf: TypeError,
        message: /line 2 of the input is not valid utf-8.*encoding option.*undecodable: 'replace'/,
      });
    }
  }
  t.throws(() => lines([], { undecodable: 'skip' }), { message: /undecodable must be one of "replace", "error"/ });
});

test("undecodable: 'replace' spoils only the bad bytes, and never the end of their line", async t => {
  const bytes = bytesOf('caf\xe9\n\xc3\xa9\xff!\n\xe2\x82');
  for (const input of [bytes, gzipSync(bytes)]) t.deepEqual(await read(input, replace), ['caf�', 'é�!', '�']);
  t.deepEqual(await read(bytesOf('a\xe9;b'), { ...replace, separator: ';' }), ['a�', 'b']);
  for (const encoding of ['shift_jis', 'euc-jp', 'gbk', 'big5', 'windows-949'])
    t.deepEqual(await read(bytesOf('a\xe0\nb\n'), { ...replace, encoding }), ['a�', 'b'], encoding);
  t.deepEqual(await Rx.toArray(jsonLines(bytesOf('"caf\xe9"'), { ...replace, onInvalid: () => t.fail() })), ['caf�']);
});

test('a line that does not decode goes to onInvalid in its turn, and later lines keep their numbers', async t => {
  const seen = [];
  const stream = jsonLines(bytesOf('1\n"caf\xe9"\n\n2\noops\n"\xff'), { onInvalid: async error => seen.push(error) });
  await Rx.forEach(stream, value => seen.push(value));
  t.deepEqual(
    seen.map(item => (item instanceof SyntaxError ? [item.line, item.text] : item)),
    [1, [2, '"caf�"'], 2, [5, 'oops'], [6, '"�']],
  );
  t.regex(seen[1].message, /^jsonLines: line 2 of the input is not valid utf-8.*undecodable: 'replace'/);
});

test('UTF-16 with no mark is an error even where bad bytes are not', async t => {
  const bytes = Buffer.from('"é"\n"è"\n', 'utf16le');
  for (const options of [replace, { onInvalid() {} }]) {
    const { values, error } = await outcomeOf(jsonLines(bytes, options));
    t.deepEqual(values, []);
    t.regex(error.message, /line 1 .*zero bytes/);
  }
});

// The bytes of some characters, most of which hold the byte of a separator below.
const HIDING_ASCII = {
  shift_jis: ['\x83|', '\x95\\', '\x88\x9f', '\xb1'],
  gbk: ['\x81|', '\x81\\', '\xb0\xa1'],
  gb18030: ['\x81|', '\x949\xfc6'],
  big5: ['\xa5|', '\xa5\\'],
  'iso-2022-jp': ['\x1b$B%\\!<\x1b(Ba', '\x1b$BK|\x1b(Ba'],
};

for (const [encoding, characters] of Object.entries(HIDING_ASCII)) {
  test(`a separator never matches inside a character of ${encoding}, however the chunks fall`, async t => {
    const property = fc.asyncProperty(
      fc.array(fc.constantFrom(...characters, 'a', 'B', '|', '\\', '9'), { maxLength: 20 }),
      fc.constantFrom('|', '\\', '||', '|a', 'B', '9'),
      fc.integer({ min: 1, max: 9 }),
      async (parts, separator, size) => {
        const bytes = bytesOf(`x${parts.join('')}x`);
        const chunks = [];
        for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
        t.deepEqual(
          await read(chunks, { encoding, separator }),
          new TextDecoder(encoding).decode(bytes).split(separator),
        );
      },
    );
    await fc.assert(property, settings(200));
  });
}

test("the characters that Node's own decoders get wrong are read as the Encoding Standard says", async t => {
  for (const [encoding, bytes, expected] of [
    ['windows-949', '\x8cc\xb9\xe6\xb0\xa2\xc7\xcf', '똠방각하'],
    ['euc-kr', '\x81A\xc6R', '갂힣'],
    ['big5', '\x87@\xa4\xa4', '䏰中'],
    ['gbk', '\xa2\xe3\x949\xfc6', '€😀'],
    ['shift_jis', '\x1a\x1c\x7f\x93\xfa', '\x1a\x1c\x7f日'],
    ['ibm866', '\x1a\x1c\x7f\x80', '\x1a\x1c\x7fА'],
  ]) {
    t.deepEqual(await read(bytesOf(`${bytes}\nplain`), { encoding }), [expected, 'plain'], encoding);
  }
});

test('a separator never matches inside a character of windows-949', async t => {
  t.deepEqual(await read(bytesOf('\x8ccc\x8cc'), { encoding: 'windows-949', separator: 'c' }), ['똠', '똠']);
});

test('characters that users define for themselves are read as private-use ones, beside the others', async t => {
  t.deepEqual(await read(bytesOf('\xc9\xa1a\x8cc'), { encoding: 'windows-949' }), ['\uE000a똠']);
  t.deepEqual(await read(bytesOf('\x81@\x87@'), { encoding: 'big5' }), ['\uEEB8䏰']);
  t.deepEqual(await read(bytesOf('\xf9A\xb1'), { encoding: 'shift_jis' }), ['\uE69Dｱ']);
});

test('bytes that are no character of a legacy encoding are an error that names the line', async t => {
  for (const encoding of ['windows-949', 'big5', 'shift_jis', 'gbk']) {
    for (const bad of ['\x81 ', '\xff'])
      await t.throwsAsync(read(bytesOf(`good\n${bad}\n`), { encoding }), { message: /line 2 .* is not valid/ });
  }
});

for (const [encoding, [bytes, text]] of Object.entries(LEGACY_SAMPLES)) {
  test(`${encoding} is corrected in short lines and long ones, and under either rule for bad bytes`, async t => {
    // The letter in front moves the pairs of bytes across every boundary that a decoder may have.
    const linesOf = part => [part, 'plain', part.repeat(3000), `a${part.repeat(3000)}`];
    for (const options of [{}, replace, { separator: '\n' }])
      t.deepEqual(await read(bytesOf(linesOf(bytes).join('\n')), { ...options, encoding }), linesOf(text));
  });
}

for (const encoding of ['windows-949', 'big5', 'shift_jis']) {
  test(`every pair of bytes that iconv-lite has in ${encoding} is read as it reads it`, async t => {
    const pairs = Array.from({ length: 0x8000 }, (_, index) => Buffer.of(0x80 + (index >> 8), index & 0xff, 10));
    const bytes = Buffer.concat(pairs.filter(pair => /^[^\r\n\uFFFD]+\n$/.test(iconv.decode(pair, encoding))));
    const expected = iconv.decode(bytes, encoding).split('\n').slice(0, -1);
    t.true(expected.length > 10_000);
    t.deepEqual(await read(bytes, { encoding }), expected);
  });
}

test('a bad pair of bytes is one U+FFFD, but keeps its second byte if that is ASCII', async t => {
  for (const encoding of ['windows-949', 'big5', 'shift_jis']) {
    const found = await read(bytesOf('\x81\xffa\n\x81!a\n\x81\0a\na\x81'), { ...replace, encoding });
    t.deepEqual(found, ['�a', '�!a', '�\0a', 'a�'], encoding);
  }
});

test('a byte that windows-1255 leaves unused is an error, with or without a corrected one beside it', async t => {
  for (const bad of ['\xff', '\xca\xff'])
    await t.throwsAsync(read(bytesOf(`\xca\n${bad}\n`), { encoding: 'windows-1255' }), {
      message: /line 2 .* not valid/,
    });
});
