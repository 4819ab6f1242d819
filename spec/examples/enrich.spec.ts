import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, watch as watchFolder } from 'node:fs';
import test from 'ava';
import { scratchFolder } from '../support/folder.js';

const MAIN = 'examples/enrich/main.js';
const orders = count =>
  Array.from({ length: count }, (_, order) => `${JSON.stringify({ order, customerId: order * 7 })}\n`).join('');

test('each record comes out once, enriched and in order', t => {
  const { file } = scratchFolder(t);
  const { status, stderr } = spawnSync(process.execPath, [MAIN, file('in', orders(200)), file('out')], {
    encoding: 'utf8',
  });
  t.deepEqual([status, stderr], [0, '']);
  const records = readFileSync(file('out'), 'utf8')
    .trimEnd()
    .split('\n')
    .map(line => JSON.parse(line));
  t.deepEqual(
    records.map(({ order, customer }) => [order, customer.id]),
    Array.from({ length: 200 }, (_, order) => [order, order * 7]),
  );
});

test('Ctrl-C stops it cleanly, and leaves the output as it was', async t => {
  const { folder, file } = scratchFolder(t);
  const args = [MAIN, file('in', orders(50_000)), file('out', 'before\n')];
  const watcher = watchFolder(folder);
  const child = spawn(process.execPath, args);
  await once(watcher, 'change');
  watcher.close();
  child.kill('SIGINT');
  t.deepEqual(await once(child, 'exit'), [130, null]);
  t.deepEqual([readFileSync(file('out'), 'utf8'), readdirSync(folder)], ['before\n', ['in', 'out']]);
});
