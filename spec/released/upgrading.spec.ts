// The steps in docs/upgrading.md give what the earlier release gave.
import { createWriteStream, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { buildSync } from 'esbuild';
import * as Rx from 'pullrx';
import { writeLines } from 'pullrx/node';
import { settle } from '../support/clock.js';
import { scratchFolder } from '../support/folder.js';

test('scan and reduce start from undefined when that is passed as initial', async t => {
  const add = (total = 10, value) => total + value;
  t.deepEqual(await Rx.toArray(Rx.scan([1, 2], add, undefined)), [11, 13]);
  t.is(await Rx.reduce([1, 2], add, undefined), 13);
  t.is(await Rx.reduce([], add, undefined), undefined);
});

test('an object with then and next is a promise, unless it is passed as the iterator of an iterable', async t => {
  const rows = ['row'].values();
  const source = { then: resolve => resolve('result'), next: async () => rows.next() };
  t.deepEqual(await Rx.toArray(source), ['result']);
  t.deepEqual(await Rx.toArray({ [Symbol.asyncIterator]: () => source }), ['row']);
});

test('a write stream gets plain UTF-8, whatever the name and the content of its file', async t => {
  const { file } = scratchFolder(t);
  await writeLines(['a'], createWriteStream(file('plain.gz')));
  t.is(readFileSync(file('plain.gz'), 'utf8'), 'a\n');

  const legacy = Buffer.from('café au lait\n', 'latin1');
  await writeLines(['é'], createWriteStream(file('legacy.txt', legacy), { flags: 'a' }));
  t.deepEqual(readFileSync(file('legacy.txt')), Buffer.concat([legacy, Buffer.from('é\n')]));
});

test('a part of a proxy stays in use if updateField changes it, or if it is taken again after an update', t => {
  const { proxy, rx } = Rx.From.objectProxy({ door: { open: false, uses: 0 } });
  const held = proxy.door;
  rx.updateField('door.open', true);
  held.uses++;
  t.deepEqual([held.open, rx.last().door.uses], [true, 1]);

  rx.update({ door: { open: false, uses: 1 } });
  held.uses = 50;
  proxy.door.uses++;
  t.deepEqual(rx.last(), { door: { open: false, uses: 2 } });
});

for (const watcher of [Rx.progress, Rx.monitor]) {
  test(`a transform after ${watcher.name} hides the current value of its source`, async t => {
    const [width, height] = [Rx.From.number(1), Rx.From.number(10)];
    const watched = watcher(width, () => {});
    const sizes = [watched, Rx.transform(watched, n => n)].map(source =>
      Rx.takeNextValue(Rx.combineLatestToArray([source, height])),
    );
    height.set(20);
    await settle();
    width.set(2);
    t.deepEqual(await Promise.all(sizes), [
      [1, 20],
      [2, 20],
    ]);
  });
}

test("another version's stream gives its values, but not its last() and no answer to a ping", async t => {
  const { file } = scratchFolder(t);
  const stdin = { contents: "export * from './dist/bundled/index.js';", resolveDir: '.' };
  const [{ text }] = buildSync({ stdin, bundle: true, platform: 'node', format: 'esm', write: false }).outputFiles;
  const Other = await import(pathToFileURL(file('other.mjs', text.replace(/pullrx@[\d.]+/, 'pullrx@0.0.0'))).href);
  t.is(Rx.From.derived(({ n }) => n, { n: Other.From.number(1) }).last(), undefined);

  let calls = 0;
  const source = Other.From.func(() => ++calls);
  const pipeline = Rx.transform(source, n => n);
  const next = Rx.takeNextValue(pipeline);
  pipeline.ping();
  await settle();
  t.is(calls, 0);
  source.ping();
  t.is(await next, 1);
});
