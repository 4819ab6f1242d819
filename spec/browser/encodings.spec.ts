// Every short sequence of bytes in every encoding of the Encoding Standard, with Chromium's TextDecoder as the oracle.
import test from 'ava';
import { build } from 'esbuild';
import * as Rx from 'pullrx';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { launchChromium } from './chromium.js';

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

const BYTES = range(0, 0xff).filter(byte => byte !== 10 && byte !== 13);
const SINGLES = BYTES.map(byte => [byte]);
const pairsOf = bytes => bytes.flatMap(first => bytes.map(second => [first, second]));
const PAIRS = pairsOf(BYTES);
const SHORT = [...SINGLES, ...PAIRS];

const SINGLE_BYTE_ENCODINGS = [
  ...[2, 3, 4, 5, 6, 7, 8, '8-i', 10, 13, 14, 15, 16].map(part => `iso-8859-${part}`),
  ...[874, ...range(1250, 1258)].map(page => `windows-${page}`),
  ...['ibm866', 'koi8-r', 'koi8-u', 'macintosh', 'x-mac-cyrillic', 'x-user-defined'],
];

/** The sequences to try in each encoding. Each becomes a line. */
const SEQUENCES = {
  ...Object.fromEntries(SINGLE_BYTE_ENCODINGS.map(encoding => [encoding, SINGLES])),
  ...Object.fromEntries(['utf-8', 'gbk', 'gb18030', 'big5', 'shift_jis', 'euc-kr'].map(encoding => [encoding, SHORT])),
  'utf-16le': PAIRS,
  'utf-16be': PAIRS,
  'euc-jp': [...SHORT, ...pairsOf(range(0xa1, 0xfe)).map(pair => [0x8f, ...pair])],
  'iso-2022-jp': [
    ...SINGLES,
    ...pairsOf(range(0x21, 0x7e)).map(pair => [...Buffer.from('\x1b$B'), ...pair, ...Buffer.from('\x1b(B')]),
  ],
};

const LINE_ENDS = { 'utf-16le': [10, 0], 'utf-16be': [0, 10] };

/** Chromium misreads these four, which the standard lists in the steps of its Big5 decoder and not in its index. */
const BIG5_ACCENTS = { 8862: '\u00CA\u0304', 8864: '\u00CA\u030C', '88a3': '\u00EA\u0304', '88a5': '\u00EA\u030C' };

/** Sequences that the standard refuses and Node reads, as vendors' versions of the encoding do. They stay accepted. */
const VENDORS_ADDITIONS = {
  'windows-874': /^(d[b-e]|f[c-f])$/,
  'windows-1253': /^aa$/,
  big5: /^(8[1-9a-f]|9.|a0|c8|f[a-e])([4-7a-f].)$/,
  'euc-kr': /^(c9|fe)[a-f].$/,
  'euc-jp': /^((..)?[89].|[89]...|8ff3..)$/,
};

const hex = bytes => Buffer.from(bytes).toString('hex');

let browser;
let page;
test.before(async () => {
  browser = await launchChromium();
  page = await browser.newPage();
  const stdin = { contents: "export { toArray } from 'pullrx'; export { lines } from 'pullrx/web';", resolveDir: '.' };
  const { outputFiles } = await build({ stdin, bundle: true, globalName: 'pullrx', write: false });
  await page.addScriptTag({ content: outputFiles[0].text });
});
test.after.always(() => browser?.close());

/** The value travels as one string of JSON, which is much quicker than Playwright's own way. */
const inPage = async expression => JSON.parse(await page.evaluate(`(async () => JSON.stringify(${expression}))()`));

async function standardTexts(encoding, sequences) {
  const texts = await inPage(`${JSON.stringify(sequences)}.map(bytes =>
    new TextDecoder('${encoding}', { ignoreBOM: true }).decode(Uint8Array.from(bytes)))`);
  return encoding === 'big5' ? texts.map((text, index) => BIG5_ACCENTS[hex(sequences[index])] ?? text) : texts;
}

const READERS = {
  'pullrx/node': (bytes, options) => Rx.toArray(Node.lines(Uint8Array.from(bytes), options)),
  'pullrx/web on Node': (bytes, options) => Rx.toArray(Web.lines(Uint8Array.from(bytes), options)),
  'pullrx/web in a page': (bytes, options) =>
    inPage(`await pullrx.toArray(pullrx.lines(Uint8Array.from([${bytes}]), ${JSON.stringify(options)}))`),
};

for (const [encoding, sequences] of Object.entries(SEQUENCES)) {
  test(`${encoding} is read as the Encoding Standard says`, async t => {
    const expected = await standardTexts(encoding, sequences);
    const bytes = sequences.flatMap(sequence => [...sequence, ...(LINE_ENDS[encoding] ?? [10])]);
    function isRight(text, index) {
      if (!expected[index].includes('\uFFFD')) return text === expected[index];
      // How many U+FFFD stand for a bad sequence is left to the runtime.
      return text.includes('\uFFFD') || VENDORS_ADDITIONS[encoding]?.test(hex(sequences[index]));
    }
    for (const [reader, read] of Object.entries(READERS)) {
      // There it is refused, as spec/web/lines.spec.ts checks.
      if (encoding === 'big5' && reader === 'pullrx/web on Node') continue;
      const found = await read(bytes, { encoding, undecodable: 'replace' });
      t.is(found.length, sequences.length, reader);
      const wrong = sequences.filter((_, index) => !isRight(found[index], index));
      t.deepEqual(wrong.slice(0, 10).map(hex), [], reader);
    }
  });
}
