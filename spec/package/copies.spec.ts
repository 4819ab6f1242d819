import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { scratchFolder } from '../support/folder.js';
import { leftOpen, silent } from '../support/probe.js';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Another installed copy of the built package, which takes itself for this version. */
function install(t, claimed) {
  const { folder, file } = scratchFolder(t);
  cpSync('dist/bundled', folder, { recursive: true });
  file('package.json', '{"type":"module"}');
  const core = readFileSync(file('core.js'), 'utf8');
  t.true(core.includes(`pullrx@${version}`), "the key of a stream's recipe must name the package's version");
  writeFileSync(file('core.js'), core.replace(`pullrx@${version}`, `pullrx@${claimed}`));
  return import(pathToFileURL(file('index.js')).href);
}

for (const [which, other] of [
  ['the same', version],
  ['another', '99.0.0'],
]) {
  test(`two copies, of ${which} version, take each other's streams, operators and errors`, async t => {
    const [A, B] = [await install(t, version), await install(t, other)];
    t.not(A.Stream, B.Stream);
    t.true(B.manual() instanceof A.Stream);
    t.deepEqual(await A.toArray(B.run(A.From.count({ amount: 3 }), A.Ops.sum(), B.Ops.chunk({ quantity: 2 }))), [
      [0, 1],
      [3],
    ]);
    t.deepEqual(await Promise.all(B.run([1], A.Ops.split()).map(branch => B.toArray(branch))), [[1], [1]]);
    await t.throwsAsync(A.toArray(B.timeout(A.manual(), 1)), { instanceOf: A.TimeoutError });

    const lengths = A.writable(
      B.manual(),
      A.Ops.transform(word => word.length),
    );
    const next = B.takeNextValue(lengths);
    lengths.set('four');
    t.is(await next, 4);

    const source = silent(1);
    t.is(await A.takeNextValue(B.prefetch(A.run(source), 2)), 1);
    t.deepEqual(leftOpen(source), []);
  });
}
