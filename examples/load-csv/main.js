// Loads a CSV of orders, plain or gzipped, into PostgreSQL. Each row is stored once, however often this is killed:
//   node examples/load-csv/main.js orders.csv.gz rejects.jsonl postgres://localhost/shop
// A batch and the position of its last row are saved in one transaction, and the next run goes on from there.
import { resolve } from 'node:path';
import pg from 'pg';
import * as Rx from 'pullrx';
import { csvRows, writeLines } from 'pullrx/node';
import { z } from 'zod';

const [input, rejectsPath, url] = process.argv.slice(2);
if (!url) {
  console.error('Usage: node examples/load-csv/main.js CSV REJECTS DATABASE_URL');
  process.exit(1);
}
const file = resolve(input);
const database = new pg.Client(url);

// The schema must refuse all that the table would, or one row could fail its batch in every run.
const Order = z.object({
  id: z.int32().positive(),
  email: z.email(),
  total: z.number().nonnegative(),
  note: z.string().refine(note => !note.includes('\0'), 'PostgreSQL cannot store a zero byte'),
});

async function store(batch) {
  await database.query('BEGIN');
  await database.query('INSERT INTO orders SELECT * FROM json_populate_recordset(NULL::orders, $1)', [
    JSON.stringify(batch.map(({ value }) => value)),
  ]);
  await database.query('INSERT INTO positions VALUES ($1, $2) ON CONFLICT (file) DO UPDATE SET position = $2', [
    file,
    batch.at(-1).position,
  ]);
  await database.query('COMMIT');
}

// The next run meets the bad rows after the saved position again. So they wait in a table, whose key keeps each once.
function reject({ line, text, message }) {
  const report = JSON.stringify({ line, text, message });
  return database.query('INSERT INTO rejects VALUES ($1, $2, $3) ON CONFLICT DO NOTHING', [file, line, report]);
}

try {
  await database.connect();
  // The server may still be committing the last batch of a killed run. That run's session holds this lock until it
  // is done, so the position that is read below is the final one.
  await database.query("SELECT pg_advisory_lock(hashtext('load-csv'))");
  await database.query(`
    CREATE TABLE IF NOT EXISTS orders (id integer, email text, total numeric, note text);
    CREATE TABLE IF NOT EXISTS positions (file text PRIMARY KEY, position text NOT NULL);
    CREATE TABLE IF NOT EXISTS rejects (file text, line bigint, report text, PRIMARY KEY (file, line));
  `);
  const saved = await database.query('SELECT position FROM positions WHERE file = $1', [file]);

  const orders = csvRows(file, {
    columns: { id: 'number', email: 'text', total: 'number', note: 'text' },
    parse: Order.parse,
    onInvalid: reject,
    positions: true,
    after: saved.rows[0]?.position,
    progress: true,
  });
  for await (const batch of Rx.chunk(orders, { quantity: 1000 })) await store(batch);

  const rejects = await database.query('SELECT report FROM rejects WHERE file = $1 ORDER BY line', [file]);
  await writeLines(Rx.field(rejects.rows, 'report'), rejectsPath);
  console.log(`Loaded ${input}. Rejected rows: ${rejects.rowCount}`);
} catch (error) {
  // A refused connection to a host with several addresses has a code, and no message.
  console.error(error.message || error.code);
  process.exitCode = 1;
} finally {
  // This also rolls back a transaction that an error has left open.
  await database.end();
}
