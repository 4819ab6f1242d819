import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import * as Rx from 'pullrx';
import { jsonLines, lines } from 'pullrx/node';
import { settings } from '../properties/settings.js';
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

test('the library of legacy encodings is loaded only when one of them is read', t => {
  const code = `import { createRequire } from 'node:module';
    import { lines } from '${new URL('../../dist/bundled/node.js', import.meta.url)}';
    const { cache } = createRequire(process.execPath);
    for (const encoding of ['utf-8', 'windows-1252', 'windows-949']) {
      for await (const line of lines(Buffer.from('a'), { encoding }));
      console.log(Object.keys(cache).some(path => path.includes('iconv-lite')));
    }`;
  t.is(String(execFileSync(process.execPath, ['--input-type=module', '-e', code])), 'false\nfalse\ntrue\n');
});
