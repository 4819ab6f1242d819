// A program written against pullrx 0.4.0. Once that is out, never edit it: if it fails, the package has broken a
// released program. It uses what that release added. The rest of the release is in the earlier files.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import * as Rx from 'pullrx';
import * as Flow from 'pullrx/flow';
import * as Node from 'pullrx/node';
import * as Web from 'pullrx/web';

// Work that a call's signal aborts. If any of it were raised, the program would crash.
const waits = [
  (signal: AbortSignal) => Flow.sleep({ hours: 1 }, { signal }),
  (signal: AbortSignal) => once(new EventEmitter(), 'never', { signal }),
];
for (const wait of waits) {
  const heard: string[] = [];
  const calling = Rx.switchMap([1], (_, { signal }) => {
    const looping = new Promise<void>(resolve => Flow.continuously(() => (resolve(), wait(signal)), 1).start());
    Rx.run([1]).onValue(() => wait(signal));
    Rx.run([1]).onValue(() => wait(signal), { onError: error => heard.push((error as Error).name) });
    Rx.From.derived(() => wait(signal), { n: Rx.From.number(1) }).last();
    return Rx.concat([looping, Rx.manual<void>()]);
  });
  await Rx.takeNextValue(calling);
  await setImmediate();
  assert.deepEqual(heard, ['AbortError']);
}

// A changed part that is assigned through a proxy again
const shelf = { books: [{ title: 'Emma' }] };
const { proxy, rx } = Rx.From.objectProxy({ shelf });
const titles: string[][] = [];
rx.onValue(state => titles.push(state.shelf.books.map(({ title }) => title)));
shelf.books.push({ title: 'Kim' });
proxy.shelf = shelf;
shelf.books[0].title = 'Ivanhoe';
proxy.shelf.books = [...shelf.books];
proxy.shelf = shelf;
assert.deepEqual(titles, [['Emma', 'Kim'], ['Ivanhoe', 'Kim']]);

// Records
const folder = mkdtempSync(join(tmpdir(), 'pullrx-'));
const csv = join(folder, 'orders.csv.gz');
const writing: Node.WriteCsvOptions = { columns: ['Town', 'Total'], delimiter: ';', formulas: 'escape', excel: true };
await Node.writeCsv([{ Town: 'Oslo', Total: '1.234,5' }], csv, { ...writing, atomic: true });
await Node.writeCsv([{ Total: 'none', Town: 'Lima' }, { Total: '2', Town: 'Riga' }], csv, { append: true });

const reports: Node.ReadProgress[] = [];
const rejects: Node.InvalidLine[] = [];
const orders = await Rx.toArray(
  Node.csvRows(csv, {
    columns: { town: 'text', total: 'number' },
    decimal: ',',
    positions: true,
    progress: report => reports.push(report),
    onInvalid: error => rejects.push(error),
  }),
);
const totals: number[] = orders.map(({ value }) => value.total);
assert.deepEqual(totals, [1234.5, 2]);
assert.deepEqual(rejects.map(({ line, text }) => [line, text]), [[3, 'Lima;none']]);
assert.ok(reports.at(-1)!.done && reports.at(-1)!.count === 2 && reports.at(-1)!.bytes === reports.at(-1)!.total);
const towns: string[] = await Rx.toArray(Node.csvRows(csv, { after: orders[0].position, parse: async row => row.Town }));
assert.deepEqual(towns, ['Lima', 'Riga']);

const arrays: Web.CsvRowsOptions<undefined, false> = { header: false, delimiter: '|', quote: false, skipLines: 1 };
const cells: string[][] = await Rx.toArray(Web.csvRows(['A title\n"a|b\n'], arrays));
assert.deepEqual(cells, [['"a', 'b']]);
const named: Web.CsvRow<['b']>[] = await Rx.toArray(Web.csvRows(['1,2\n'], { header: ['a', 'b'], columns: ['b'] }));
assert.deepEqual(named, [{ b: '2' }]);
const printing: Web.ToCsvOptions = { formulas: 'keep' };
assert.equal((await Rx.toArray(Web.toCsv([['=1', null, 'a,b']], printing))).join(''), '=1,,"a,b"\n');

const json = join(folder, 'ids.json');
await Node.writeJsonArray([{ id: 2n ** 60n }], json, { atomic: true } satisfies Node.WriteJsonArrayOptions);
const exact: Node.JsonItemsOptions = { bigInts: true, maximumItemLength: 100 };
assert.deepEqual(await Rx.toArray(Node.jsonItems<{ id: bigint }>(json, exact)), [{ id: 2n ** 60n }]);
const rows = Web.jsonItems(['{"data":{"rows":["1"]}}'], { path: 'data.rows', parse: Number });
const numbers: number[] = await Rx.toArray(Rx.concat([rows, Node.jsonLines(['"2"\n'], { parse: Number })]));
assert.deepEqual(numbers, [1, 2]);
await Node.writeLines(['whole'], join(folder, 'whole.txt'), { atomic: true });
assert.equal(readFileSync(join(folder, 'whole.txt'), 'utf8'), 'whole\n');
rmSync(folder, { recursive: true });

console.log('done');
