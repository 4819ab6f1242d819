// zlib is the oracle: the good text is what it unpacks from the bytes before the damage, when it is given no others.
import assert from 'node:assert/strict';
import { constants, createGzip, gunzipSync, gzipSync } from 'node:zlib';
import { buffer } from 'node:stream/consumers';
import test from 'ava';
import fc from 'fast-check';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { outcomeOf } from '../support/probe.js';
import { settings } from './settings.js';

const { Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE, Z_SYNC_FLUSH, Z_PARTIAL_FLUSH, Z_BLOCK } = constants;
const HEADER_LENGTH = 10;
const LONGEST_MATCH = 258;

/** Lines of about 40 bytes that pack to about half, with repeats at all distances. */
function textOf(count, seed) {
  const next = () => (seed = (seed * 48_271) % (2 ** 31 - 1));
  const lines = [];
  for (let index = 0; index < count; index++) {
    const fresh = `${index} ${next().toString(36)} ${'é'.repeat(next() % 12)} ${next().toString(36)}${next()}\n`;
    lines.push(index && next() % 8 === 0 ? lines[next() % index] : fresh);
  }
  return Buffer.from(lines.join(''));
}

/** Packs `text` in `writes` parts. Each ends a block, and only some kinds of flush end it at a whole byte. */
function pack(text, writes, options) {
  const gzip = createGzip(options);
  const size = Math.ceil(text.length / writes);
  for (let start = 0; start < text.length; start += size) gzip.write(text.subarray(start, start + size));
  return buffer(gzip.end());
}

const unpackUnfinished = bytes => gunzipSync(bytes, { finishFlush: Z_SYNC_FLUSH });

/** The text of the longest start of `bytes` that zlib takes with no error. */
function textBeforeFailure(bytes, good) {
  for (let bad = bytes.length + 1; bad - good > 1;) {
    const middle = (good + bad) >> 1;
    try {
      unpackUnfinished(bytes.subarray(0, middle));
      good = middle;
    } catch {
      bad = middle;
    }
  }
  return unpackUnfinished(bytes.subarray(0, good));
}

/** Cuts `whole` into chunks of the `sizes` in turn, and uses one buffer for them all. */
function* cut(whole, sizes) {
  const reused = Buffer.alloc(Math.max(...sizes));
  for (let start = 0, turn = 0; start < whole.length; turn++) {
    const length = whole.copy(reused, 0, start, start + sizes[turn % sizes.length]);
    start += length;
    yield reused.subarray(0, length);
  }
}

const damages = {
  'is cut off': (packed, at) => packed.subarray(0, at),
  'has a changed byte': (packed, at) => Buffer.from(packed).fill(packed[at] ^ 0x55, at, at + 1),
  'is overwritten': (packed, at) => Buffer.from(packed).fill(0xff, at),
  'is begun again': (packed, at) => Buffer.concat([packed.subarray(0, at), gzipSync('again\n'.repeat(50))]),
};

const casesOf = mostLines =>
  fc.record({
    count: fc.oneof(fc.integer({ min: 1, max: 300 }), fc.noBias(fc.integer({ min: 1, max: mostLines }))),
    seed: fc.integer({ min: 1, max: 1e9 }),
    writes: fc.constantFrom(1, 7, 200),
    options: fc.record({
      level: fc.constantFrom(0, 1, 6),
      memLevel: fc.constantFrom(1, 8, 9),
      strategy: fc.constantFrom(Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE),
      flush: fc.constantFrom(Z_SYNC_FLUSH, Z_PARTIAL_FLUSH, Z_BLOCK),
    }),
    damage: fc.constantFrom(...Object.keys(damages)),
    place: fc.noBias(fc.nat(999)),
    sizes: fc
      .tuple(fc.constantFrom(1500, 16_384, 70_000, 2 ** 20), fc.array(fc.integer({ min: 1, max: 9 }), { maxLength: 2 }))
      .map(([long, short]) => [...short, long]),
  });

async function givesGoodLines(t, { lines }, mostLines) {
  t.timeout(3_600_000);
  const property = fc.asyncProperty(casesOf(mostLines), async ({ count, seed, writes, options, ...spoiling }) => {
    const packed = await pack(textOf(count, seed), writes, options);
    const at = HEADER_LENGTH + Math.floor(((packed.length - HEADER_LENGTH) * spoiling.place) / 1000);
    const bytes = damages[spoiling.damage](packed, at);
    // What follows damage can be any bytes, which must not cause an error of their own.
    const reading = { encoding: 'iso-8859-2', separator: '\n' };
    const { values, error } = await outcomeOf(lines(cut(bytes, spoiling.sizes), reading));

    // zlib can unpack garbage for a while before it fails. Up to there, the reader must agree with it too.
    const expected = new TextDecoder(reading.encoding).decode(textBeforeFailure(bytes, at));
    const got = values.map(line => `${line}\n`).join('');
    const wholeLines = expected.slice(0, expected.lastIndexOf('\n') + 1);
    assert.ok(got.startsWith(wholeLines), `${got.length} characters, for ${wholeLines.length}`);
    // The byte at which zlib fails may finish a match before the bad code starts.
    assert.ok(got.length <= expected.length + 2 * LONGEST_MATCH);
    if (error) assert.match(error.message, /gzip data/);
    else assert.doesNotThrow(() => gunzipSync(bytes));
  });
  await t.notThrowsAsync(fc.assert(property, settings(60)));
}

test('the lines before damage in gzip come before the error, at any size and with any chunks', async t => {
  await givesGoodLines(t, Node, 40_000);
});

test('so they do among many readers, which each keep less of their data', async t => {
  const packed = gzipSync(textOf(1000, 1));
  const others = Array.from({ length: 20 }, () => Node.lines(packed)[Symbol.asyncIterator]());
  t.teardown(() => Promise.all(others.map(other => other.return())));
  await Promise.all(others.map(other => other.next()));
  await givesGoodLines(t, Node, 15_000);
});

test('so they do in pullrx/web, within the first 256 KiB', givesGoodLines, Web, 5000);
