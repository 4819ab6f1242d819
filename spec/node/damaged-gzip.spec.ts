// spec/properties/gzip-damage.spec.ts tries random damage. These are the cases that chance does not reach.
import { createHash } from 'node:crypto';
import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import test from 'ava';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';
import { scratchFolder } from '../support/folder.js';
import { outcomeOf } from '../support/probe.js';

const UNFINISHED = { finishFlush: constants.Z_SYNC_FLUSH };
/** The start of a block of a type that does not exist. */
const BAD_BLOCK = Buffer.of(6, 0, 0);
const HEADER = gzipSync('').subarray(0, 10);

const hashes = count => Array.from({ length: count }, (_, n) => createHash('sha256').update(`${n}`).digest('hex'));
const textOf = lines => `${lines.join('\n')}\n`;

async function expectLinesAndError(t, stream, expected) {
  const { values, error } = await outcomeOf(stream);
  t.deepEqual([values.length, values.join() === expected.join()], [expected.length, true]);
  t.regex(error.message, /gzip data/);
  return error;
}

test('a large file gives every line before the damage, and no part of the line that it cuts', async t => {
  const all = hashes(60_000);
  const bytes = Buffer.concat([gzipSync(`${textOf(all)}half a li`, UNFINISHED), BAD_BLOCK]);
  const error = await expectLinesAndError(t, Node.lines(scratchFolder(t).file('big.gz', bytes)), all);
  t.regex(error.message, /big\.gz: the gzip data is damaged/);
  t.is(error.code, 'Z_DATA_ERROR');
});

for (const [entry, { lines }] of Object.entries({ node: Node, web: Web })) {
  test(`pullrx/${entry} gives the lines before damage in a later member, whose header has every field`, async t => {
    const header = Buffer.from([...HEADER.subarray(0, 3), 30, ...HEADER.subarray(4), 1, 0, 0, 97, 0, 98, 0, 0, 0]);
    const parts = [gzipSync('one\n'), header, deflateRawSync('two\nthree\n', UNFINISHED), BAD_BLOCK];
    await expectLinesAndError(t, lines(Buffer.concat(parts)), ['one', 'two', 'three']);
  });

  test(`pullrx/${entry} gives the lines before a header that is cut off`, async t => {
    const named = Buffer.from([...HEADER.subarray(0, 3), 8, ...HEADER.subarray(4), 97]);
    for (const header of [HEADER.subarray(0, 5), named])
      await expectLinesAndError(t, lines(Buffer.concat([gzipSync('one\n'), header])), ['one']);
  });

  test(`pullrx/${entry} gives the lines before damage in text that packs a thousandfold`, async t => {
    const all = Array(2000).fill('x'.repeat(999));
    await expectLinesAndError(t, lines(Buffer.concat([gzipSync(textOf(all), UNFINISHED), BAD_BLOCK])), all);
  });
}

test('pullrx/web misses only the last lines before damage that is far into the data, and gives no wrong one', async t => {
  const all = hashes(20_000);
  const { values, error } = await outcomeOf(Web.lines(Buffer.concat([gzipSync(textOf(all), UNFINISHED), BAD_BLOCK])));
  t.true(values.length > 19_000 && values.join() === all.slice(0, values.length).join());
  t.regex(error.message, /gzip data/);
});

/** One block of the fixed code that holds all of the ASCII `text`, and then a symbol that does not exist. */
function endlessBlock(text) {
  const reversed = code => parseInt([...code.toString(2).padStart(8, '0')].reverse().join(''), 2);
  const literals = Array.from({ length: 128 }, (_, byte) => reversed(0x30 + byte));
  const codes = Buffer.concat([Buffer.from(text).map(byte => literals[byte]), Buffer.of(reversed(0xc6), 0, 0)]);
  // The three bits of the block's header push every code along.
  return codes.map((code, index) => (code << 3) | (index ? codes[index - 1] >> 5 : 0b010));
}

test('a block of over 4 MiB is not kept, so damage in it costs its last lines, and gives no wrong one', async t => {
  const read = all => Node.lines(Buffer.concat([HEADER, endlessBlock(textOf(all))]));
  const all = hashes(75_000);
  await expectLinesAndError(t, read(all.slice(0, 20_000)), all.slice(0, 20_000));
  const { values, error } = await outcomeOf(read(all));
  t.true(values.length > 72_000 && values.join() === all.slice(0, values.length).join());
  t.is(error.code, 'Z_DATA_ERROR');
});
