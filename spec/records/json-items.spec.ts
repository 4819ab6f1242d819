import { gzipSync } from 'node:zlib';
import test from 'ava';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { scratchFolder } from '../support/folder.js';
import { LEGACY_SAMPLES } from '../support/legacy-samples.js';
import { collectGarbage } from '../support/memory.js';
import { outcomeOf } from '../support/probe.js';

function* inChunks(whole, size) {
  for (let start = 0; start < whole.length; start += size) yield whole.slice(start, start + size);
}

/** The source fills one buffer again and again. */
function* inOneBuffer(bytes, size) {
  const buffer = new Uint8Array(size);
  for (const chunk of inChunks(bytes, size)) {
    buffer.fill(0).set(chunk);
    yield buffer.subarray(0, chunk.length);
  }
}

function* repeated(chunk, times) {
  for (let count = 0; count < times; count++) yield chunk;
}

const latin1 = text => Buffer.from(text, 'latin1');

function heapInUse() {
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

for (const [entry, { jsonItems }] of Object.entries({ node: Node, web: Web })) {
  const items = (text, options?) => Rx.toArray(jsonItems([text], options));
  const outcome = (text, options?) => outcomeOf(jsonItems([text], options));

  test(`${entry}: the items of the top-level array are of any kind`, async t => {
    const values = [{ a: ['],', '\\"'] }, [], '', 0, -1.5e-7, true, false, null];
    t.deepEqual(await items(JSON.stringify(values, null, 2)), values);
    t.deepEqual(await items(' [ ] '), []);
  });

  test(`${entry}: a path is keys with dots, or a list of keys and indexes`, async t => {
    const text =
      '{"x":{"rows":[0]},"data":{"r\\u006fws":[1]},"a.b":[2],"pages":[[3],{"rows":[4]}],"":{"__proto__":[5]}}';
    t.deepEqual(await items(text, { path: 'data.rows' }), [1]);
    t.deepEqual(await items(text, { path: ['a.b'] }), [2]);
    t.deepEqual(await items(text, { path: ['pages', 0] }), [3]);
    t.deepEqual(await items(text, { path: 'pages.1.rows' }), [4]);
    t.deepEqual(await items(text, { path: ['', '__proto__'] }), [5]);
    t.deepEqual(await items('[6]', { path: [] }), [6]);
    t.deepEqual(await items(`{"${'\\u006b'.repeat(500)}":[7]}`, { path: 'k'.repeat(500) }), [7]);
  });

  test(`${entry}: an item comes as soon as it is whole, and a signal ends the stream normally`, async t => {
    const source = Rx.manual<Uint8Array>();
    const controller = new AbortController();
    const reader = jsonItems(source, { signal: controller.signal })[Symbol.asyncIterator]();
    const first = reader.next();
    source.set(Buffer.from('[{"a":"é"}'));
    t.deepEqual((await first).value, { a: 'é' });
    controller.abort();
    t.true((await reader.next()).done);
  });

  test(`${entry}: a malformed document gives the items before the fault, and then its line and column`, async t => {
    for (const [text, values, line, message] of [
      ['[1,\n2,\r\n{"a"\r 3}]', [1, 2], 4, /^jsonItems: line 4 of the input .* expected ':' at column 2, got '3'$/],
      ['[1,]', [1], 1, /expected a value at column 4, got '\]'/],
      ['[1 2]', [1], 1, /expected ',' or '\]'/],
      ['[1,012]', [1], 1, /expected the end of a number/],
      ['[1.]', [], 1, /expected a digit/],
      ['[nul]', [], 1, /expected the rest of null/],
      ['["a\nb"]', [], 1, /expected the rest of a string at column 4, got U\+000A/],
      ['["\\x"]', [], 1, /expected an escape/],
      ['["\\u12g4"]', [], 1, /expected a hexadecimal digit/],
      ['[1]\n\n;', [1], 3, /expected the end of the document at column 1, got ';'$/],
      ['[1,\n23', [1], 2, /cut short at column 3/],
      ['[1,"a"', [1, 'a'], 1, /cut short/],
      [' \n', [], 2, /the input is empty/],
      ['\uFEFF', [], 1, /the input is empty/],
    ] as const) {
      const { values: received, error } = await outcome(text);
      t.deepEqual(received, values, text);
      t.like(error, { name: 'SyntaxError', line }, text);
      t.regex(error.message, message);
    }
  });

  test(`${entry}: an input of no bytes is an error, packed or not`, async t => {
    for (const input of [[], [''], Buffer.alloc(0), gzipSync(''), new Response('')])
      await t.throwsAsync(Rx.toArray(jsonItems(input)), { name: 'SyntaxError', message: /line 1 .* input is empty/ });
  });

  test(`${entry}: parts that are passed over are checked too`, async t => {
    t.like(await outcome('{"a":[1,,2],\n"rows":[1]}', { path: 'rows' }), { values: { length: 0 }, error: { line: 1 } });
    t.like(await outcome('{"rows":[1],\n"z":tru}', { path: 'rows' }), { values: [1], error: { line: 2 } });
  });

  test(`${entry}: JSON Lines by mistake names jsonLines`, async t => {
    for (const [text, path] of [['{"a":1}\n{"a":2}\n'], ['[1]\n[2]\n'], ['{"a":[1]}\n{"a":[2]}', 'a']])
      await t.throwsAsync(items(text, { path }), { message: /line 2 .* jsonLines$/ });
  });

  test(`${entry}: a path that leads to no array says what is there, and lists the keys`, async t => {
    for (const [text, path, message] of [
      ['{"type":1,"features":[]}', undefined, /top level\. The document is .* keys "type", "features"\. Set the path/],
      [
        '{"data":{"items":[]}}',
        'data.rows',
        /path "data.rows"\. The value at "data" is an object with the key "items"/,
      ],
      ['{"data":null,"error":1}', 'data.rows', /"data" is null\. The document is .* keys "data", "error"/],
      ['{"a.b":"[]"}', ['a.b'], /The value at \["a.b"\] is a string/],
      ['[{},{}]', 'rows', /The document is an array of length 2/],
      ['{}', 'rows', /The document is an empty object/],
      ['12', undefined, /The document is a number/],
    ] as const)
      await t.throwsAsync(items(text, { path }), { name: 'TypeError', message });
    t.like(await outcome('{\n"rows": 1\n}', { path: 'rows' }), { error: { line: 2 } });
  });

  test(`${entry}: the list of keys is bounded`, async t => {
    const keys = ['a'.repeat(100_000), 'b'.repeat(100), ...Array.from({ length: 1000 }, (_, index) => `k${index}`)];
    const { error } = await outcome(JSON.stringify(Object.fromEntries(keys.map(key => [key, 1]))));
    t.regex(error.message, /keys \(a very long key\), "b{60}…", "k0", .* "k17" and 982 more\./);
  });

  test(`${entry}: a repeated key is an error on the path, and as for JSON.parse elsewhere`, async t => {
    const { values, error } = await outcome('{"rows":[1],\n"rows":[2]}', { path: 'rows' });
    t.deepEqual(values, [1]);
    t.regex(error.message, /line 2 .* repeats the key "rows"/);
    await t.throwsAsync(items('{"a":null,"a":{"b":[]}}', { path: 'a.b' }), { message: /repeats the key "a"/ });
    t.deepEqual(await items('{"x":1,"x":2,"rows":[{"a":1,"a":2}]}', { path: 'rows' }), [{ a: 2 }]);
  });

  test(`${entry}: nesting is limited to 1000 levels, with bigInts too`, async t => {
    const nested = depth => `${'['.repeat(depth)}9007199254740993${']'.repeat(depth)}`;
    t.deepEqual((await items(nested(1000), { bigInts: true })).flat(Infinity), [9007199254740993n]);
    await t.throwsAsync(items(nested(1001)), { name: 'RangeError', message: /limit of 1000 levels/ });
    await t.throwsAsync(Rx.toArray(jsonItems(repeated('{"a":', Infinity))), { message: /limit of 1000 levels/ });
  });

  test(`${entry}: maximumItemLength bounds each item, even one with no end, and nothing else`, async t => {
    const text = `{"about":"${'x'.repeat(50)}","rows":[ "123" ,\n[\n123]]}`;
    const { values, error } = await outcome(text, { path: 'rows', maximumItemLength: 5 });
    t.deepEqual(values, ['123']);
    t.like(error, { name: 'RangeError', line: 2 });
    t.regex(error.message, /maximumItemLength option allows \(5\)/);
    const endless = Rx.concat([['["'], repeated('x'.repeat(100), Infinity)]);
    await t.throwsAsync(Rx.toArray(jsonItems(endless, { maximumItemLength: 1000 })), { message: /maximumItemLength/ });
  });

  test(`${entry}: parse is awaited, and its error has the line, the text and the cause`, async t => {
    const cause = new Error('no id');
    const parse = async ({ id }) => id ?? Promise.reject(cause);
    const text = '[{"id":1},\n{\n},\n{"id":3}]';
    const { values, error } = await outcome(text, { parse });
    t.deepEqual(values, [1]);
    t.like(error, { line: 2, text: '{\n}', cause });
    t.is(error.message, 'jsonItems: line 2 of the input starts an item that fails parse: no id');

    const skipped = [];
    t.deepEqual(await items(text, { parse, onInvalid: ({ line }) => skipped.push(line) }), [1, 3]);
    t.deepEqual(skipped, [2]);
  });

  test(`${entry}: onInvalid hears nothing of malformed JSON or of bytes that do not decode`, async t => {
    const onInvalid = () => t.fail();
    await t.throwsAsync(items('[{a:1}]', { onInvalid }), { message: /not valid JSON/ });
    await t.throwsAsync(items(latin1('["\xff"]'), { onInvalid }), { message: /not valid utf-8/ });
  });

  test(`${entry}: bytes that do not decode are an error with their line, or are replaced`, async t => {
    const bytes = Buffer.concat([Buffer.from('["\uFFFD",\n"caf'), latin1('\xe9"]')]);
    const { values, error } = await outcome(bytes);
    t.deepEqual(values, ['\uFFFD']);
    t.like(error, { name: 'TypeError', line: 2 });
    t.regex(error.message, /encoding option.*undecodable/);
    t.deepEqual(await items(bytes, { undecodable: 'replace' }), ['\uFFFD', 'caf\uFFFD']);
    await t.throwsAsync(items(latin1('[]\xc3')), { message: /not valid utf-8/ });
    await t.throwsAsync(items(latin1('["\xff"]'), { encoding: 'iso-2022-jp' }), { message: /not valid iso-2022-jp/ });
    await t.throwsAsync(items(Buffer.from('[1]', 'utf16le')), { message: /UTF-16 .* encoding option/ });
  });

  test(`${entry}: long text in any encoding survives every size of chunk, in a buffer that is overwritten`, async t => {
    // In several of these, a character has the byte of a backslash, a quote or a digit.
    const samples = {
      ...(entry === 'node' && { big5: ['\xb3\\\x87E', '許𧉧'] }),
      'utf-8': ['\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80', 'é€😀'],
      shift_jis: ['\x83\\\x93\xfa\xb1', 'ソ日ｱ'],
      'euc-jp': ['\xc6\xfc\x8f\xb0\xa1\x8e\xb1', '日丂ｱ'],
      gb18030: ['\x949\xfc6\xd6\xd07', '😀中7'],
      'iso-2022-jp': ['\x1b$B$"F|\x1b(Ba', 'あ日a'],
      'windows-949': LEGACY_SAMPLES['windows-949'],
      'iso-8859-16': LEGACY_SAMPLES['iso-8859-16'],
    };
    const documents = Object.entries(samples).map(([encoding, [bytes, text]]) => ({
      encoding,
      bytes: latin1(`["${bytes.repeat(600)}"]`),
      text: text.repeat(600),
    }));
    const text = '😀∢é'.repeat(600);
    documents.push({ encoding: 'utf-16le', bytes: Buffer.from(`["${text}"]`, 'utf16le'), text });
    for (const { encoding, bytes, text } of documents)
      for (const size of [1, 7, 1030, 1031, 1032, 1033])
        t.deepEqual(await Rx.toArray(jsonItems(inOneBuffer(bytes, size), { encoding })), [text], `${encoding} ${size}`);
  });

  test(`${entry}: what is passed over is not kept`, async t => {
    const heaps = [heapInUse()];
    function* document() {
      for (const [start, filler] of [
        ['{"', 'k'],
        ['":"', 'x'],
        ['","list":[', '1,'],
        ['', '1'],
      ]) {
        yield Buffer.from(start);
        yield* repeated(Buffer.alloc(2 ** 20, filler), 6);
        heaps.push(heapInUse());
      }
      yield Buffer.from('],"rows":[1]}');
    }
    t.deepEqual(await Rx.toArray(jsonItems(document(), { path: 'rows' })), [1]);
    t.true(Math.max(...heaps) - heaps[0] < 4e6);
  });

  test(`${entry}: items and errors that are kept do not hold their chunks`, async t => {
    const chunk = Buffer.from(`"a string that is long enough to be a slice",${' '.repeat(60_000)}`);
    const document = () => Rx.concat([[Buffer.from('[')], repeated(chunk, 150), [Buffer.from('""]')]]);
    const before = heapInUse();
    const kept = await Rx.toArray(jsonItems(document()));
    await Rx.toArray(jsonItems(document(), { parse: JSON.parse, onInvalid: error => kept.push(error) }));
    t.true(heapInUse() - before < 4e6);
    t.is(kept.length, 302);
  });

  test(`${entry}: a bad option throws at the call`, t => {
    for (const [options, message] of [
      [{ path: 1 }, /path must be a string or a list of keys, got 1/],
      [{ path: 'a..b' }, /path must be keys with a dot between them/],
      [{ path: ['a', -1] }, /each part of path must be a key or an index, got -1/],
      [{ maximumItemLength: 0 }, /maximumItemLength must be/],
      [{ follow: true }, /unknown option "follow"/],
      [{ maximumLineLength: 1 }, /unknown option "maximumLineLength"/],
    ] as const)
      t.throws(() => jsonItems(['[]'], options as never), { message });
  });
}

test('a gzip file is read by its path, with progress, and errors name it', async t => {
  const { file } = scratchFolder(t);
  const packed = gzipSync('{"rows":[1,2,3]}');
  const path = file('rows.json.gz', packed);
  const reports = [];
  const rows = Node.jsonItems(path, { path: 'rows', progress: report => reports.push(report) });
  t.deepEqual(await Rx.toArray(rows), [1, 2, 3]);
  t.deepEqual(reports.at(-1), { bytes: packed.length, total: packed.length, count: 3, done: true });
  t.deepEqual(await Rx.toArray(rows), [1, 2, 3]);
  await t.throwsAsync(Rx.toArray(Node.jsonItems(path)), { message: /line 1 of .*rows\.json\.gz has no array/ });
});

test('jsonLines names jsonItems when it is given a pretty-printed array', async t => {
  await t.throwsAsync(Rx.toArray(Node.jsonLines(['[\n  1\n]'])), { message: /pretty-printed.*jsonItems/ });
});
