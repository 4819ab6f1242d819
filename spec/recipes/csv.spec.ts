// Runs the CSV export and download of docs/recipes.md as they stand there, on the built package.
import fs from 'node:fs';
import { getRequestListener } from '@hono/node-server';
import { DatabaseSync } from '@photostructure/sqlite';
import test from 'ava';
import * as Rx from 'pullrx';
import { csvRows } from 'pullrx/web';
import { deferred } from '../support/bodies.js';
import { serve } from '../support/serve.js';
import { recipesIn } from './install.js';

const install = recipesIn('docs/recipes.md');

function shop(t) {
  const database = new DatabaseSync(':memory:');
  t.teardown(() => database.close());
  database.exec(`
    CREATE TABLE orders (id INTEGER, customer TEXT, total REAL, placed TEXT);
    INSERT INTO orders VALUES
      (1, 'Too early', 1, '2025-12-31'),
      (2, 'Café "Nord", Oslo', 4.5, '2026-01-01'),
      (3, '=1+1', -2, '2026-01-02'),
      (4, NULL, 0, '2026-01-03');
  `);
  return database;
}

test('a query is exported with a byte-order mark, CRLF and no formula that would run', async t => {
  const { file, exportOrders } = await install(t, 'exportOrders');
  await exportOrders(shop(t), '2026-01-01', file('orders.csv'));
  t.is(
    fs.readFileSync(file('orders.csv'), 'utf8'),
    `\uFEFFid,customer,total\r\n2,"Café ""Nord"", Oslo",4.5\r\n3,'=1+1,-2\r\n4,,0\r\n`,
  );
});

test('a query that finds nothing is exported as a header', async t => {
  const { file, exportOrders } = await install(t, 'exportOrders');
  await exportOrders(shop(t), '2027-01-01', file('orders.csv'));
  t.is(fs.readFileSync(file('orders.csv'), 'utf8'), '\uFEFFid,customer,total\r\n');
});

const order = id => ({ id, customer: 'Café, Oslo', placed: new Date(0), cardNumber: 'not for export' });

async function fetchDownload(t, orders) {
  const { download } = await install(t, 'download');
  const listener = getRequestListener(() => download(orders), { overrideGlobalObjects: false });
  return fetch(await serve(t, listener));
}

test('a download is an attachment of the chosen columns', async t => {
  const response = await fetchDownload(t, Rx.transform([1], order));
  t.is(response.headers.get('content-type'), 'text/csv; charset=utf-8');
  t.is(response.headers.get('content-disposition'), 'attachment; filename="orders.csv"');
  t.is(await response.text(), 'id,customer,placed\n1,"Café, Oslo",1970-01-01T00:00:00.000Z\n');
});

test('a download starts before its source ends, and a client that leaves stops the source', async t => {
  const closed = deferred();
  async function* endless() {
    try {
      for (let id = 1; ; id++) yield order(id);
    } finally {
      closed.resolve();
    }
  }
  t.like(await Rx.takeNextValue(csvRows(await fetchDownload(t, endless()))), { id: '1' });
  await closed.promise;
});

test('a download whose source fails midway is cut off', async t => {
  const started = deferred();
  async function* failing() {
    yield order(1);
    await started.promise;
    throw new Error('The database has gone');
  }
  // The server logs the source's error.
  const original = console.error;
  console.error = () => {};
  t.teardown(() => (console.error = original));

  const rows = csvRows(await fetchDownload(t, failing()));
  await t.throwsAsync(
    Rx.forEach(rows, () => started.resolve()),
    { message: 'terminated' },
  );
});
