// Follows a log into SQLite, so that each line is stored once, however often this program is killed:
//   node examples/ship-log/main.js LOG DATABASE
// A batch and the position of its last line are saved in one transaction. So the stored position always says what the
// table holds, and the next run goes on from there, even if the log has been rotated and compressed meanwhile.
//
// With logrotate's copytruncate, a line that is written between the copy and the truncation is in neither file. It is
// lost unless this program happened to read it in that moment. Rotation by renaming loses nothing.
import { DatabaseSync } from '@photostructure/sqlite'; // From Node 22.13 on, 'node:sqlite' does the same.
import * as Rx from 'pullrx';
import { lines } from 'pullrx/node';

const [log, databasePath] = process.argv.slice(2);
if (!databasePath) {
  console.error('Usage: node examples/ship-log/main.js LOG DATABASE');
  process.exit(1);
}

const database = new DatabaseSync(databasePath, { timeout: 10_000 });
database.exec(`
  PRAGMA journal_mode = WAL;
  CREATE TABLE IF NOT EXISTS lines (id INTEGER PRIMARY KEY, text TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS positions (log TEXT PRIMARY KEY, position TEXT NOT NULL);
`);
const insertLine = database.prepare('INSERT INTO lines (text) VALUES (?)');
const savePosition = database.prepare('INSERT OR REPLACE INTO positions (log, position) VALUES (?, ?)');
const saved = database.prepare('SELECT position FROM positions WHERE log = ?').get(log);

function store(batch) {
  database.exec('BEGIN');
  for (const { value } of batch) insertLine.run(value);
  savePosition.run(log, batch.at(-1).position);
  database.exec('COMMIT');
}

const interrupted = new AbortController();
process.once('SIGINT', () => interrupted.abort());
process.once('SIGTERM', () => interrupted.abort());

try {
  const rows = lines(log, {
    follow: true,
    positions: true,
    after: saved?.position,
    undecodable: 'replace',
    onGap: error => console.error(error.message),
    signal: interrupted.signal,
  });
  console.log(saved ? 'Going on from the stored position' : 'Starting at the top');
  for await (const batch of Rx.chunk(rows, { quantity: 500, elapsed: 50 })) store(batch);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  // This also rolls back a transaction that an error has left open.
  database.close();
}
