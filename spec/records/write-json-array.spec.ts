import fs from 'node:fs';
import { Writable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import test from 'ava';
import { writeJsonArray } from 'pullrx/node';
import { scratchFolder } from '../support/folder.js';
import { probe } from '../support/probe.js';

async function written(t, values) {
  const path = scratchFolder(t).file('out.json');
  await writeJsonArray(values, path);
  return fs.readFileSync(path, 'utf8');
}

test('each item has a line, and a bigint is bare digits', async t => {
  t.is(await written(t, [{ id: 2n ** 64n }, 'a\nb', null]), '[\n{"id":18446744073709551616},\n"a\\nb",\nnull\n]\n');
});

test('an empty source gives an empty array', async t => {
  t.is(await written(t, []), '[]\n');
});

test('many batches make one array, in gzip too', async t => {
  const values = Array.from({ length: 50_000 }, (_, id) => ({ id }));
  const path = scratchFolder(t).file('out.json.gz');
  await writeJsonArray(values, path);
  t.is(JSON.stringify(JSON.parse(gunzipSync(fs.readFileSync(path)).toString())), JSON.stringify(values));
});

test('the array of a source that fails is not closed', async t => {
  for (const [values, expected] of [
    [[1, 2], '[\n1,\n2'],
    [[], ''],
  ]) {
    const error = new Error('lost');
    let text = '';
    const output = new Writable({
      write(bytes, _, done) {
        text += bytes;
        done();
      },
    });
    await t.throwsAsync(writeJsonArray(probe(values, { error }), output), { is: error });
    t.is(text, expected);
  }
});

test('a value with no JSON is an error, and leaves the old file', async t => {
  const path = scratchFolder(t).file('out.json', '[0]');
  await t.throwsAsync(writeJsonArray([1, undefined], path), { message: /^writeJsonArray: value 2 must be/ });
  t.is(fs.readFileSync(path, 'utf8'), '[0]');
});

test('append is refused, with the writer that has it', t => {
  const path = scratchFolder(t).file('out.json');
  t.throws(() => writeJsonArray([], path, { append: true }), { message: /append must be left out.*writeJsonLines/ });
});
