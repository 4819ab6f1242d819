import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import { jsonLines, lines } from 'pullrx/node';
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
  for (const encoding of ['shift_jis', 'euc-jp', 'gbk', 'big5'])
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
